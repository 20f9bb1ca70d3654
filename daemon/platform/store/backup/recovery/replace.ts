// Replaces the private cluster with one that is loaded from a backup. The new one is built in postgres.tmp and
// renamed to postgres.next when it is whole, so a crash at any point leaves the old cluster or a swap to finish.
import { existsSync, readdirSync, renameSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { pino } from 'pino';
import { SetupError } from '../../../../common/errors.js';
import { syncPath } from '../../../../common/files.js';
import { lockStateDir, StateDirBusy } from '../../../process/state-dir.js';
import { PrivateCluster } from '../../cluster/cluster.js';
import { clusterDataDir, createCluster, majorOf, socketOf } from '../../cluster/layout.js';
import { stopPostmaster } from '../../cluster/postmaster.js';
import { connect, type Sql } from '../../connect.js';
import type { DatabaseSettings } from './plan.js';

const OLD_PREFIX = 'postgres.old-';

export function replacementDir(stateDir: string): string {
  return join(stateDir, 'postgres.next');
}

/** The clusters that were replaced. Only their owner removes them. */
export function listOldClusters(stateDir: string): string[] {
  const names = existsSync(stateDir) ? readdirSync(stateDir) : [];
  return names.filter((name) => name.startsWith(OLD_PREFIX)).map((name) => join(stateDir, name));
}

async function requireStopped(dataDir: string): Promise<void> {
  if (!(await stopPostmaster(dataDir))) throw new SetupError(`The PostgreSQL of ${dataDir} does not stop`);
}

async function discard(dataDir: string): Promise<void> {
  await requireStopped(dataDir);
  rmSync(dataDir, { recursive: true, force: true });
}

/** Makes a cluster with the newest PostgreSQL, lets `load` fill it, and leaves it for `swapIn`. */
export async function buildReplacement(
  { STATE_DIR: stateDir, POSTGRES_BIN_DIR: binDir }: DatabaseSettings,
  load: (sql: Sql) => Promise<void>,
): Promise<void> {
  // A lock of its own, since a daemon may hold that of the state directory meanwhile.
  const lock = await lockStateDir(join(stateDir, 'postgres.lock')).catch((error: unknown) => {
    throw error instanceof StateDirBusy
      ? new SetupError(`Another restore into ${stateDir} is under way`)
      : error;
  });
  const draft = join(stateDir, 'postgres.tmp');
  try {
    await discard(draft);
    await createCluster(draft, binDir);
    const cluster = await PrivateCluster.run(draft, binDir, pino({ level: 'silent' }));
    const sql = connect({ path: socketOf(draft) });
    await load(sql).finally(() => sql.end({ timeout: 0 }).then(() => cluster.stop()));
    await requireStopped(draft);
    rmSync(replacementDir(stateDir), { recursive: true, force: true });
    renameSync(draft, replacementDir(stateDir));
    syncPath(stateDir);
  } finally {
    await discard(draft).finally(() => lock.release());
  }
}

/** Keeps the cluster, if there is one, among the old ones. The caller holds the lock on the state directory. */
export async function setClusterAside(stateDir: string): Promise<void> {
  const dataDir = clusterDataDir(stateDir);
  if (!existsSync(dataDir)) return;
  await requireStopped(dataDir);
  const time = new Date().toISOString().replace(/[-:]|\.\d+/g, '');
  renameSync(dataDir, join(stateDir, `${OLD_PREFIX}${majorOf(dataDir) ?? 'unknown'}-${time}`));
}

/** Puts a finished replacement in place, if there is one. The caller holds the lock on the state directory. */
export async function swapIn(stateDir: string): Promise<void> {
  if (!existsSync(replacementDir(stateDir))) return;
  await setClusterAside(stateDir);
  renameSync(replacementDir(stateDir), clusterDataDir(stateDir));
  syncPath(stateDir);
}
