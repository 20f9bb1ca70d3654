import {
  chmodSync,
  chownSync,
  closeSync,
  existsSync,
  lchownSync,
  mkdirSync,
  openSync,
  readdirSync,
  realpathSync,
  renameSync,
  rmSync,
  statSync,
} from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { errorMessage, SetupError } from '../../../common/errors.js';
import { readTextIfPresent, syncPath } from '../../../common/files.js';
import { socketPath } from '../../../common/socket-path.js';
import { runProgram } from '../../host/run.js';
import { PRIVATE_ROLE } from '../connect.js';
import { type Account, chooseClusterAccount, chooseInitdbAccount, findClosedFolder } from './account.js';
import { requireBinaries } from './binaries.js';

const INITDB_TIMEOUT_MS = 300_000;
export const SOCKET_NAME = '.s.PGSQL.5432';
/**
 * On Linux, a way into the folder that a child was handed as descriptor 3, which passes through none of those
 * above it. The working folder would not do: before version 16, PostgreSQL leaves it and returns by its path.
 */
export const OWN_FOLDER = '/proc/self/fd/3';

/** The cluster's own files keep it from starting, so a backup is the way out. */
export class ClusterDamaged extends SetupError {}

/** Everything needed to start the private cluster. */
export interface ClusterLayout {
  readonly dataDir: string;
  /** The same folder as PostgreSQL's account can name it. */
  readonly dataPath: string;
  readonly binDir: string;
  readonly logFile: string;
  /** Only under root. */
  readonly account: Account | undefined;
}

export function clusterDataDir(stateDir: string): string {
  return join(stateDir, 'postgres');
}

/** Reached from the state directory, so that the path still holds after the cluster has been replaced. */
export function socketOf(dataDir: string): string {
  return socketPath(dirname(dataDir), join(basename(dataDir), SOCKET_NAME));
}

export function clusterSocket(stateDir: string): string {
  return socketOf(clusterDataDir(stateDir));
}

export function logFileOf(dataDir: string): string {
  return join(dirname(dataDir), 'postgres.log');
}

/** The major version of PostgreSQL that made the cluster, if there is one. */
export function majorOf(dataDir: string): number | undefined {
  return parseInt(readTextIfPresent(join(dataDir, 'PG_VERSION')) ?? '', 10) || undefined;
}

export function clusterMajor(stateDir: string): number | undefined {
  return majorOf(clusterDataDir(stateDir));
}

function giveTo(folder: string, { uid, gid }: Account): void {
  for (const name of [...readdirSync(folder, { recursive: true, encoding: 'utf8' }), ''])
    lchownSync(join(folder, name), uid, gid);
}

/** Whether the account can reach the state directory by its path. Only Linux has another way in. */
export function checkReachable(account: Account, stateDir: string): boolean {
  const closed =
    findClosedFolder(account, dirname(existsSync(stateDir) ? realpathSync(stateDir) : stateDir)) ??
    findClosedFolder(account, dirname(stateDir));
  if (closed === undefined || process.platform === 'linux') return closed === undefined;
  throw new SetupError(
    `The database's account cannot enter ${closed}: run chmod o+x on it, or choose another STATE_DIR`,
  );
}

/** Lets the account's group pass through the state directory, and returns how it can name a folder in there. */
function admit(account: Account | undefined, folder: string): string {
  if (account === undefined) return folder;
  const stateDir = dirname(folder);
  if (!checkReachable(account, stateDir)) return OWN_FOLDER;
  chownSync(stateDir, -1, account.gid);
  chmodSync(stateDir, 0o710);
  return folder;
}

/** What to add to a complaint of PostgreSQL's whose cure is known. */
export function hostRemedy(complaint: string): string {
  if (/(shared memory segment|semaphores): Function not implemented/.test(complaint))
    return '. PostgreSQL needs System V IPC: in a jail, set sysvshm=new and sysvsem=new';
  if (/spawn .* EACCES/.test(complaint))
    return ". The database's account cannot run that program: install PostgreSQL where every user can reach it";
  if (/could not look up effective user ID/.test(complaint))
    return '. Run the daemon as a user who has an account';
  return '';
}

/** Made under another name first, so that a crash leaves no half-made cluster. */
export async function createCluster(
  dataDir: string,
  configuredBinDir: string,
  { isTrial = false } = {},
): Promise<void> {
  const binDir = await requireBinaries({ configured: configuredBinDir, major: undefined });
  const owner = await accountFor(dataDir);
  const draft = `${dataDir}.new`;
  const account = owner && (await chooseInitdbAccount(owner));
  rmSync(draft, { recursive: true, force: true, maxRetries: 20 });
  mkdirSync(draft, { mode: 0o700 });
  if (account) giveTo(draft, account);
  // The socket lies in this private folder and there is no TCP port, so the file system does the authentication.
  const args = [
    '--auth-local=trust',
    '--auth-host=reject',
    '--encoding=UTF8',
    '--locale=C',
    '--wal-segsize=4',
    '--data-checksums',
    ...(isTrial ? ['--no-sync'] : []),
  ];
  const where = ['-U', PRIVATE_ROLE, '-D', admit(account, draft)];
  const descriptor = openSync(draft, 'r');
  try {
    await runProgram(join(binDir, 'initdb'), [...args, ...where], {
      ...account,
      descriptor,
      timeoutMs: INITDB_TIMEOUT_MS,
    });
  } catch (cause) {
    const complaint = errorMessage(cause).replace(/\s*\n\s*/g, '; ');
    const what = isTrial ? 'a database' : `the database in ${dataDir}`;
    throw new SetupError(`Cannot create ${what}: ${complaint}${hostRemedy(complaint)}`, { cause });
  } finally {
    closeSync(descriptor);
  }
  if (owner) giveTo(draft, owner);
  renameSync(draft, dataDir);
  syncPath(dirname(dataDir));
}

/** Whom PostgreSQL runs as under root: the owner of the cluster, if it has one. */
export async function accountFor(dataDir: string): Promise<Account | undefined> {
  if (process.getuid?.() !== 0) return undefined;
  const { uid = 0, gid = 0 } = statSync(dataDir, { throwIfNoEntry: false }) ?? {};
  return uid === 0 ? await chooseClusterAccount() : { uid, gid };
}

/** Finds the binaries and the account for a cluster that exists. */
export async function findLayout(dataDir: string, configuredBinDir: string): Promise<ClusterLayout> {
  const major = majorOf(dataDir);
  if (major === undefined)
    throw new ClusterDamaged(
      `${dataDir} is not a database, or is damaged: PG_VERSION is missing or unreadable`,
    );
  const binDir = await requireBinaries({ configured: configuredBinDir, major });
  const account = await accountFor(dataDir);
  // A state directory that root has copied belongs to root throughout.
  if (account && statSync(dataDir).uid === 0) giveTo(dataDir, account);
  return { dataDir, dataPath: admit(account, dataDir), binDir, logFile: logFileOf(dataDir), account };
}

/** Creates the cluster of a state directory if there is none. */
export async function prepareCluster(stateDir: string, configuredBinDir: string): Promise<ClusterLayout> {
  const dataDir = clusterDataDir(stateDir);
  if (!existsSync(dataDir)) await createCluster(dataDir, configuredBinDir);
  return findLayout(dataDir, configuredBinDir);
}
