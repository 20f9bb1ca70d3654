import { integer, path } from '../setting.js';

export const hostSettings = {
  STATE_POLL_SECONDS: integer(1, 86_400, {
    help: 'How often the host name, pools, load and memory are read.',
    fallback: '10',
    reloadable: true,
  }),
  ZPOOL_TIMEOUT_SECONDS: integer(1, 600, {
    help: 'A zpool list or zpool status that takes longer is reported as not answering.',
    fallback: '10',
    reloadable: true,
  }),
  FILE_SYSTEM_ALERT_PERCENT: integer(1, 100, {
    help: 'A file system that is fuller than this raises an alert. 100 for never.',
    fallback: '90',
    reloadable: true,
  }),
  LP_LOG: path({
    help: 'The log of an external lpreserver, whose lines become Life Preserver events. It need not exist. Empty for none.',
    fallback: '/var/log/lpreserver/lpreserver.log',
  }),
};
