import type { DeckhandClient } from '../../clients/library/client.js';
import type { IdMap } from '../../clients/library/messages.js';
import { VERSION } from '../../common/package.js';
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
    const grave = status.alerts.filter(({ severity }) => severity === 'PROBLEM');
    return grave.length === 0
      ? ok('No problems')
      : warning(`Problems: ${grave.length}, such as: ${grave[0]?.message}`, 'deckhand alerts');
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

  async notifications({ client, status }) {
    if (status.store_error !== null) return undefined;
    const channels = Object.keys(await client.api<IdMap<unknown>>('GET', '/api/options/notify_channels/'));
    return channels.length > 0
      ? ok(`Channels: ${channels.length}`)
      : warning(
          'Alerts are sent to nobody',
          'deckhand call PUT /api/options/notify_channels/ name=ops url=…',
        );
  },
};
