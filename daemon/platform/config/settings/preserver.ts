import { integer } from '../setting.js';

export const preserverSettings = {
  PRESERVER_RETRY_SECONDS: integer(1, 3600, {
    help: 'How long a failed snapshot or replication waits for its first retry. Each further wait doubles, up to an hour.',
    fallback: '60',
    reloadable: true,
  }),
};
