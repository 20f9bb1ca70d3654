import type { DeckhandClient } from '../../clients/library/client.js';
import { VERSION } from '../../common/package.js';
import { checkNotifications } from '../notification-check.js';
import type { Status } from '../status/read.js';
import { type Checks, ok, problem, warning } from './finding.js';

/** What only a running daemon can tell. */
export const RUNNING_CHECKS: Checks<{ client: DeckhandClient; status: Status }> = {
  daemon({ status: { address, version, store_error: storeError } }) {
    if (storeError !== null) return problem(storeError, 'See postgres.log in the state directory');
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
    const covered = status.snapshot_schedules
      .filter(({ enabled }) => enabled)
      .map(({ dataset }) => dataset.split('/')[0]);
    const bare = status.host.pools.map(({ name }) => name).filter((name) => !covered.includes(name));
    return bare.length === 0
      ? ok('Every pool has a schedule')
      : warning(`No snapshot schedule on ${bare.join(', ')}`, 'deckhand snapshots --help');
  },

  notifications: ({ client, status }) =>
    status.store_error === null ? checkNotifications(client) : undefined,
};
