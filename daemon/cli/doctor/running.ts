import type { DeckhandClient } from '../../clients/library/client.js';
import { errorMessage } from '../../common/errors.js';
import { VERSION } from '../../common/package.js';
import { checkNotifications } from '../notification-check.js';
import type { Status, Task } from '../status/read.js';
import { type Checks, type Finding, ok, problem, warning } from './finding.js';

/** /healthz names the kind of trouble, also in a daemon that started without its database and so knows no key. */
export async function databaseProblem(client: DeckhandClient, said: string): Promise<Finding> {
  const message = await client.request('GET', '/healthz').then(() => said, errorMessage);
  return problem(message, "The daemon's log and its alarm say what to do");
}

/** The dataset of this host that a task gives snapshots. A copy gets its source's, and must take none of its own. */
function datasetWithSnapshots(task: Task): string | undefined {
  if (!('copy' in task)) return task.dataset;
  return task.host === null || task.direction === 'pull' ? task.copy : undefined;
}

/** What only a running daemon can tell. */
export const RUNNING_CHECKS: Checks<{ client: DeckhandClient; status: Status }> = {
  async daemon({ client, status: { address, version, store_error: storeError } }) {
    if (storeError !== null) return databaseProblem(client, storeError);
    return version === VERSION
      ? ok(`Answers at ${address}`)
      : warning(
          `Version ${version} answers at ${address}, and this command is ${VERSION}`,
          'Upgrade or restart it',
        );
  },

  alerts({ status }) {
    if (status.store_error !== null) return undefined;
    const severe = status.alerts.filter(({ severity }) => severity === 'PROBLEM');
    return severe.length === 0
      ? ok('No problems')
      : warning(`Problems: ${severe.length}, such as: ${severe[0]?.message}`, 'deckhand alerts');
  },

  snapshots({ status }) {
    if (status.store_error !== null || status.host.pools.length === 0) return undefined;
    const covered = [...status.snapshot_schedules, ...status.replication_tasks]
      .filter(({ enabled }) => enabled)
      .map((task) => datasetWithSnapshots(task)?.split('/')[0]);
    const bare = status.host.pools.map(({ name }) => name).filter((name) => !covered.includes(name));
    return bare.length === 0
      ? ok('Every pool has a schedule or receives a copy')
      : warning(`No snapshot schedule on ${bare.join(', ')}`, 'deckhand protect <dataset>');
  },

  notifications: ({ client, status }) =>
    status.store_error === null ? checkNotifications(client) : undefined,
};
