import { integer } from '../setting.js';

export const preserverSettings = {
  PRESERVER_RETRY_SECONDS: integer(1, 3600, {
    help: 'How long a failed snapshot or replication waits for its first retry. Each further wait doubles, up to an hour.',
    fallback: '60',
    reloadable: true,
  }),
  REPLICATION_POLL_SECONDS: integer(1, 3600, {
    help: 'How often replication tasks look for snapshots that other tools have taken, and for removable targets.',
    fallback: '30',
  }),
  REPLICATION_WARN_PERCENT: integer(0, 100, {
    help: 'A replication target that is this full raises a warning. 0 is never.',
    fallback: '85',
    reloadable: true,
  }),
};
