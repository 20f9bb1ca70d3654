import {
  chmodSync,
  chownSync,
  closeSync,
  existsSync,
  lchownSync,
  mkdirSync,
  openSync,
  readdirSync,
  renameSync,
  rmSync,
  statSync,
} from 'node:fs';
import { dirname, join } from 'node:path';
import { errorMessage, SetupError } from '../../../common/errors.js';
import { readTextIfPresent, syncPath } from '../../../common/files.js';
import { socketPath } from '../../../common/socket-path.js';
import { runProgram } from '../../host/run.js';
import { PRIVATE_ROLE } from '../connect.js';
import { type Account, chooseClusterAccount, chooseInitdbAccount, isOpenToAll } from './account.js';
import { requireBinaries } from './binaries.js';

const INITDB_TIMEOUT_MS = 300_000;
export const SOCKET_NAME = '.s.PGSQL.5432';
/**
 * On Linux, a way into the folder that a child was handed as descriptor 3, which passes through none of those
 * above it. The working folder would not do: before version 16, PostgreSQL leaves it and returns by its path.
 */
export const OWN_FOLDER = '/proc/self/fd/3';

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

export function clusterSocket(stateDir: string): string {
  return socketPath(clusterDataDir(stateDir), SOCKET_NAME);
}

/** The major version of PostgreSQL that made the cluster, if there is one. */
export function clusterMajor(stateDir: string): number | undefined {
  const version = readTextIfPresent(join(clusterDataDir(stateDir), 'PG_VERSION'));
  return version === undefined ? undefined : parseInt(version, 10);
}

function giveTo(folder: string, { uid, gid }: Account): void {
  for (const name of [...readdirSync(folder, { recursive: true, encoding: 'utf8' }), ''])
    lchownSync(join(folder, name), uid, gid);
}

/** Lets the account's group pass through the state directory, and returns how it can name a folder in there. */
function admit(account: Account | undefined, folder: string): string {
  if (account === undefined) return folder;
  const stateDir = dirname(folder);
  if (isOpenToAll(dirname(stateDir))) {
    chownSync(stateDir, -1, account.gid);
    chmodSync(stateDir, 0o710);
    return folder;
  }
  if (process.platform === 'linux') return OWN_FOLDER;
  throw new SetupError(
    `The database's account cannot enter the folders above ${stateDir}: choose another STATE_DIR`,
  );
}

/** Made under another name first, so that a crash leaves no half-made cluster. */
async function createCluster(dataDir: string, binDir: string, owner: Account | undefined): Promise<void> {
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
    throw new SetupError(`Cannot create the database in ${dataDir}: ${errorMessage(cause)}`, { cause });
  } finally {
    closeSync(descriptor);
  }
  if (owner) giveTo(draft, owner);
  renameSync(draft, dataDir);
  syncPath(dirname(dataDir));
}

/** Finds the binaries and the account, and creates the cluster if there is none. */
export async function prepareCluster(stateDir: string, configuredBinDir: string): Promise<ClusterLayout> {
  const dataDir = clusterDataDir(stateDir);
  const major = clusterMajor(stateDir);
  const binDir = await requireBinaries({ configured: configuredBinDir, major });

  const existing = existsSync(dataDir) ? statSync(dataDir) : undefined;
  if (existing && major === undefined)
    throw new SetupError(`${dataDir} is not a database, or is damaged: PG_VERSION is missing`);
  let account: Account | undefined;
  if (process.getuid?.() === 0) {
    account =
      existing && existing.uid !== 0
        ? { uid: existing.uid, gid: existing.gid }
        : await chooseClusterAccount();
    // A state directory that root has copied belongs to root throughout.
    if (existing?.uid === 0) giveTo(dataDir, account);
  }
  if (!existing) await createCluster(dataDir, binDir, account);
  return {
    dataDir,
    dataPath: admit(account, dataDir),
    binDir,
    logFile: join(stateDir, 'postgres.log'),
    account,
  };
}
