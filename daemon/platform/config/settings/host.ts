import { boolean, choice, integer, path, type Setting, type SettingBasics } from '../setting.js';

function smartctlDevices(basics: SettingBasics): Setting<readonly { path: string; type: string }[]> {
  const parseEntry = (entry: string): { path: string; type: string } => {
    const [, device, type] = /^(\/[^=]+)=([a-z\d][\w,+/-]*)$/.exec(entry) ?? [];
    if (device === undefined || type === undefined)
      throw new Error('entries such as /dev/sdc=sat, parted by spaces');
    return { path: device, type };
  };
  return { ...basics, parse: (value) => value.split(/\s+/).filter(Boolean).map(parseEntry) };
}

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
  SERVICE_MANAGER: choice(['auto', 'rc', 'systemd', 'off'], {
    help: "What runs the host's services: rc, systemd, off, or auto for rc on FreeBSD and systemd where the host has booted with it.",
    fallback: 'auto',
  }),
  SERVICE_POLL_SECONDS: integer(0, 86_400, {
    help: 'How often enabled services are checked for a failure. 0 for never.',
    fallback: '60',
    reloadable: true,
  }),
  HOST_CONTROL: boolean({
    help: 'Whether admins may reboot and halt the host, and set its sysctls.',
    fallback: 'true',
    reloadable: true,
  }),
  WATCH_DISKS: boolean({
    help: "Whether the host's disks are listed, and their health is read with smartctl.",
    fallback: 'true',
  }),
  DISK_POLL_SECONDS: integer(1, 86_400, {
    help: 'How often smartctl reads each disk that is awake. Keep it above the time after which disks go to sleep.',
    fallback: '1800',
    reloadable: true,
  }),
  DISK_ALERT_CELSIUS: integer(0, 100, {
    help: 'A hard disk that is hotter than this raises an alert. An SSD may be 15 degrees hotter. 0 for never.',
    fallback: '55',
    reloadable: true,
  }),
  SMARTCTL_TIMEOUT_SECONDS: integer(1, 600, {
    help: 'A smartctl that takes longer is reported as not answering.',
    fallback: '30',
    reloadable: true,
  }),
  SMARTCTL_DEVICES: smartctlDevices({
    help: 'PATH=TYPE, parted by spaces, for disks that need smartctl -d TYPE: /dev/sdc=sat /dev/sda=cciss,1. The type ignore leaves a disk alone.',
    fallback: '',
    reloadable: true,
  }),
  LP_LOG: path({
    help: 'The log of an external lpreserver, whose lines become Life Preserver events. It need not exist. Empty for none.',
    fallback: '/var/log/lpreserver/lpreserver.log',
  }),
};
