import { boolean, integer, path } from '../setting.js';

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
    help: 'A file system or dataset quota that is fuller than this raises an alert. 100 for never.',
    fallback: '90',
    reloadable: true,
  }),
  SCRUB_ALERT_DAYS: integer(0, 3650, {
    help: 'A pool that has had no whole scrub for so many days raises an alert. 0 for never.',
    fallback: '35',
    reloadable: true,
  }),
  WATCH_DISKS: boolean({
    help: "Whether the host's disks are listed, and their health is read with smartctl.",
    fallback: 'true',
  }),
  LP_LOG: path({
    help: 'The log of an external lpreserver, whose lines become Life Preserver events. It need not exist. Empty for none.',
    fallback: '/var/log/lpreserver/lpreserver.log',
  }),
};
