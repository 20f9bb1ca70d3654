import { lstatSync, realpathSync, statSync } from 'node:fs';
import { dirname } from 'node:path';
import { SetupError } from '../../../common/errors.js';
import { runProgram } from '../../host/run.js';

export interface Account {
  readonly uid: number;
  readonly gid: number;
}

/** Below systemd's dynamic users and above ordinary ones. */
const FIRST_SPARE_ID = 60_999;

async function lookUp(nameOrId: string): Promise<Account | undefined> {
  const { stdout } = await runProgram('getent', ['passwd', nameOrId], { allowFailure: true });
  const [, , uid, gid] = stdout.split(':');
  return uid === undefined ? undefined : { uid: Number(uid), gid: Number(gid) };
}

/**
 * Whom a root daemon runs PostgreSQL as, since it refuses root. Whoever can write to the database can run jobs
 * as root, so a shared account such as `nobody` will not do: it is `deckhand`, or else an id that nobody has.
 */
export async function chooseClusterAccount(): Promise<Account> {
  const dedicated = await lookUp('deckhand');
  if (dedicated !== undefined && dedicated.uid !== 0) return dedicated;
  let id = FIRST_SPARE_ID;
  while ((await lookUp(String(id))) !== undefined) id--;
  return { uid: id, gid: id };
}

/** initdb insists on an account with a name. `bin` runs no processes on any of our systems. */
export async function chooseInitdbAccount(clusterAccount: Account): Promise<Account> {
  for (const candidate of [String(clusterAccount.uid), 'bin', 'nobody']) {
    const account = await lookUp(candidate);
    if (account !== undefined) return account;
  }
  throw new SetupError('PostgreSQL cannot run as root: create an account called deckhand for it');
}

/** The first folder on the way down to `folder` that the account cannot enter. Missing ones will be made open. */
export function findClosedFolder({ uid, gid }: Account, folder: string): string | undefined {
  const above = folder === '/' ? undefined : findClosedFolder({ uid, gid }, dirname(folder));
  const stats = statSync(folder, { throwIfNoEntry: false });
  if (above !== undefined || stats === undefined) return above;
  if (lstatSync(folder).isSymbolicLink()) return findClosedFolder({ uid, gid }, realpathSync(folder));
  const permission = stats.uid === uid ? 0o100 : stats.gid === gid ? 0o010 : 0o001;
  return (stats.mode & permission) === 0 ? folder : undefined;
}
