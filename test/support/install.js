// Installs into folders of the test's own, and runs what was installed.
import { chmodSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import { findProgram } from '../../dist/platform/host/programs.js';
import { TestDaemon } from './daemon.js';

export const ROOT = join(import.meta.dirname, '../..');

/** For tap's `skip` option. */
export const without = (program) => !findProgram(program) && `${program} is not installed`;

/** Runs a program to its end, whatever its exit code. */
export function run(program, args, { env, cwd = ROOT } = {}) {
  return execa(program, args, { cwd, env, all: true, reject: false, stdin: 'ignore' });
}

/** Runs what `make <target>` would, but for the build, which other tests are using. */
export async function makeWithoutBuild(make, target, variables, env) {
  const assignments = Object.entries(variables).map(([name, value]) => `${name}=${value}`);
  const { stdout } = await execa(make, ['-n', target, ...assignments], { cwd: ROOT, env: { MAKEFLAGS: '' } });
  const command = stdout.split('\n').find((line) => line.includes(`scripts/${target}.sh`));
  return run('sh', ['-c', `umask 077; ${command}`], { env });
}

/** Writes a config for a daemon that a service starts. The TestDaemon that comes back clears up after it. */
export function configureService(t, file) {
  const daemon = new TestDaemon();
  t.teardown(() => daemon.destroy());
  const lines = Object.entries(daemon.settings).filter(
    ([key, value]) => key !== 'CONFIG' && value !== undefined,
  );
  writeFileSync(file, lines.map((line) => `${line.join('=')}\n`).join(''));
  chmodSync(file, 0o600);
  return daemon;
}
