// A real systemd of the test's own: a user manager that knows only the test's units, in a cgroup and mounts of its own.
import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { copyFileSync, existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { findProgram } from '../../dist/platform/host/programs.js';
import { scratchLinux, withoutScratchHost } from './scratch-host.js';
import { until } from './wait.js';

const SYSTEMD = ['/usr/lib/systemd/systemd', '/lib/systemd/systemd'].find((path) => existsSync(path));

function makeCgroup() {
  const [, mount] = /^\S+ (\S+) cgroup2 /m.exec(readFileSync('/proc/mounts', 'utf8'));
  const [, own] = /^0::(.*)$/m.exec(readFileSync('/proc/self/cgroup', 'utf8'));
  const folder = join(mount, own, `deckhand-systemd-${process.pid}`);
  mkdirSync(folder);
  return folder;
}

const removeCgroup = (folder) => spawnSync('find', [folder, '-depth', '-type', 'd', '-delete']);

function canMakeCgroup() {
  try {
    return removeCgroup(makeCgroup()).status === 0;
  } catch {
    return false;
  }
}

export const withoutSystemd =
  withoutScratchHost ||
  (!SYSTEMD && 'systemd is not installed') ||
  (!canMakeCgroup() && 'needs to make a cgroup');

/** A scratch Linux host whose `systemctl` reaches that manager. It runs `systemctl.instead` while that exists. */
export async function scratchSystemd(t) {
  const host = scratchLinux();
  const { root, options } = host;
  mkdirSync(join(root, 'run'), { mode: 0o700 });
  host.write('units/default.target', '[Unit]\nDescription=Scratch\n');
  const env = {
    PATH: process.env.PATH,
    HOME: root,
    XDG_RUNTIME_DIR: join(root, 'run'),
    SYSTEMD_UNIT_PATH: `${root}/.config/systemd/user:${root}/units`,
    SYSTEMD_GENERATOR_PATH: '/nonexistent',
    SYSTEMD_ENVIRONMENT_GENERATOR_PATH: '/nonexistent',
  };
  // Both programs ask sd_booted(3) first.
  const booted = 'mount -t tmpfs none /run && mkdir -p /run/systemd/system';
  const inside = `mount -t cgroup2 none /sys/fs/cgroup && ${booted} && exec ${SYSTEMD} --user --log-target=null`;
  const cgroup = makeCgroup();
  const script = `echo $$ >"$0/cgroup.procs" && exec unshare -m -C sh -c '${inside}'`;
  const manager = spawn('sh', ['-c', script, cgroup], { env, stdio: 'ignore' });
  const exited = once(manager, 'exit');
  t.teardown(async () => {
    writeFileSync(join(cgroup, 'cgroup.kill'), '1');
    await exited;
    await until(() => /populated 0/.test(readFileSync(join(cgroup, 'cgroup.events'), 'utf8')));
    removeCgroup(cgroup);
  });

  copyFileSync(findProgram('systemctl'), join(root, 'systemctl'));
  const instead = `[ ! -e ${root}/systemctl.instead ] || exec sh ${root}/systemctl.instead`;
  const real = `nsenter -t ${manager.pid} -m env HOME=${root} XDG_RUNTIME_DIR=${root}/run ${root}/systemctl --user`;
  host.write('systemctl.sh', `exec ${real} "$@"\n`);
  host.write(
    'bin/systemctl',
    `#!/bin/sh\necho "systemctl $1" >>${root}/calls\n${instead}\n. ${root}/systemctl.sh\n`,
    0o755,
  );
  const systemctl = (...args) => spawnSync('sh', [join(root, 'systemctl.sh'), ...args], { encoding: 'utf8' });
  await until(
    () => existsSync(join(root, 'run/systemd/private')) && systemctl('is-system-running').status === 0,
    'systemd',
  );

  return Object.assign(host, {
    options: (settings) => options({ SERVICE_MANAGER: 'systemd', ...settings }),
    systemctl,
    /** `install` is the text of its [Install] section. */
    addService(name, lines, install = 'WantedBy=default.target') {
      const unit = `[Unit]\nDescription=The ${name} service\nDefaultDependencies=no\n[Service]\n${lines}\n`;
      host.write(`units/${name}.service`, install ? `${unit}[Install]\n${install}\n` : unit);
    },
  });
}
