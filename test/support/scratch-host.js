// Hosts whose services, sysctls and shutdown program are the test's own. The daemon gets a mount namespace in which
// the machine's are out of reach, so that not even a fault in the daemon can reboot the machine or set a sysctl.
import { spawnSync } from 'node:child_process';
import {
  appendFileSync,
  chmodSync,
  cpSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  realpathSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { delimiter, dirname, join } from 'node:path';
import { findProgram } from '../../dist/platform/host/programs.js';
import { scratchFolder } from './folders.js';
import { listProcesses, signal } from './processes.js';

const STAND_INS = join(import.meta.dirname, 'scratch-host');
const FREEBSD_PROGRAMS = [
  'service',
  'sysrc',
  'daemon',
  'shutdown',
  'sysctl',
  'pciconf',
  'ifconfig',
  'netstat',
];
const AS_FREEBSD =
  "--import=data:text/javascript,Object.defineProperty(process,'platform',{value:'freebsd'})";

export const withoutScratchHost =
  spawnSync('unshare', ['-m', 'setpriv', '--bounding-set=-sys_boot', 'true']).status === 0
    ? false
    : 'a scratch host needs root, unshare and setpriv';

function scratchRoot(programs) {
  const root = scratchFolder();
  const host = {
    root,
    write(path, text = '', mode = 0o644) {
      mkdirSync(dirname(join(root, path)), { recursive: true });
      writeFileSync(join(root, path), text, { mode });
    },
    read: (path) => readFileSync(join(root, path), 'utf8'),
    remove: (path) => rmSync(join(root, path), { force: true }),
    /** The command lines that the stand-ins have noted since the last look. */
    takeCalls() {
      const lines = host.read('calls').split('\n').slice(0, -1);
      host.write('calls');
      return lines;
    },
  };
  for (const name of programs) host.write(`bin/${name}`, readFileSync(join(STAND_INS, name)), 0o755);
  host.write('calls');
  chmodSync(join(root, 'calls'), 0o666);
  host.write('refuse', '#!/bin/sh\necho "$0 is out of reach in this test" >&2\nexit 99\n', 0o755);
  host.write('proc-sys/kernel/random/boot_id', 'scratch\n', 0o444);

  const real = ['shutdown', 'reboot', 'halt', 'poweroff', 'systemctl', 'sysctl', 'service']
    .flatMap((name) => findProgram(name) ?? [])
    .map((path) => realpathSync(path));
  const mounts = [
    ...[...new Set(real)].map((path) => `mount --bind "$0/refuse" '${path}'`),
    'mount --bind "$0/proc-sys" /proc/sys',
  ];
  const script = `${mounts.join(' && ')} && exec setpriv --bounding-set=-sys_boot "$@"`;
  /** For `startDaemon`. HOST_CONTROL is on only together with the namespace. */
  host.options = (settings, env) => ({
    wrap: ['unshare', '-m', 'sh', '-c', script, root],
    settings: { HOST_CONTROL: true, ...settings },
    env: { PATH: `${join(root, 'bin')}${delimiter}${process.env.PATH}`, ...env },
  });
  return host;
}

/** Linux, with `proc-sys/` as /proc/sys. Its devices and interfaces are the machine's, which are only read. */
export function scratchLinux() {
  return scratchRoot(['shutdown']);
}

/** A `wrap` for a test that calls every action as admin, so that it does not rest on HOST_CONTROL alone. */
export function awayFromShutdown() {
  return withoutScratchHost ? [] : scratchLinux().options().wrap;
}

/** The daemon takes its FreeBSD branches. The scripts in scratch-host/ say which files they heed. */
export function scratchFreebsd(t) {
  const host = scratchRoot(FREEBSD_PROGRAMS);
  const { root, options } = host;
  cpSync(join(STAND_INS, 'sysctls'), join(root, 'sysctls'));
  host.write('etc/rc.subr', readFileSync(join(STAND_INS, 'rc.subr')));
  host.write(
    'etc/rc.conf',
    'ifconfig_em0="inet 192.0.2.10/24"\ndefaultrouter="192.0.2.1"\nifconfig_wlan0="WPA SYNCDHCP"\n',
  );
  for (const folder of ['etc/rc.d', 'usr/local/etc/rc.d', 'var/run'])
    mkdirSync(join(root, folder), { recursive: true });

  const pidOf = (name) => Number(host.read(`var/run/${name}.pid`));
  t.teardown(() => {
    const names = readdirSync(join(root, 'var/run')).filter((file) => file.endsWith('.pid'));
    const pids = names.map((file) => pidOf(file.slice(0, -4)));
    for (const { pid, command } of listProcesses())
      if (pids.includes(pid) && command === 'sleep 3600') signal(pid, 'SIGKILL');
  });
  const asDaemon =
    'command=$ROOT/bin/daemon\nprocname=sleep\npidfile=$ROOT/var/run/$name.pid\ncommand_args=$pidfile';

  return Object.assign(host, {
    options: (settings, env) =>
      options({ SERVICE_MANAGER: 'auto', ...settings }, { NODE_OPTIONS: AS_FREEBSD, ...env }),
    pidOf,
    /** Without `enabled`, it has no rcvar. `body` takes the place of the lines that make it a daemon. */
    addService(name, { enabled, body = asDaemon, folder = 'usr/local/etc/rc.d' } = {}) {
      const rcvar = enabled === undefined ? '' : 'rcvar="${name}_enable"\n';
      const head = `#!/bin/sh\n# PROVIDE: ${name}\n. $ROOT/etc/rc.subr\nname="${name}"\ndesc="The ${name} service"\n${rcvar}`;
      host.write(`${folder}/${name}`, `${head}${body}\nload_rc_config $name\nrun_rc_command "$1"\n`, 0o755);
      if (rcvar) appendFileSync(join(root, 'etc/rc.conf'), `${name}_enable="${enabled ? 'YES' : 'NO'}"\n`);
    },
    /** As an admin would at a shell. */
    service: (...args) =>
      spawnSync(join(root, 'bin/service'), args, { stdio: 'ignore', env: options().env }).status,
  });
}
