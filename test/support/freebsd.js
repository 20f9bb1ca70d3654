import { chmodSync, cpSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { delimiter, join } from 'node:path';

/**
 * Stand-ins for pkg, freebsd-update, freebsd-version, bectl and iohyve, which change nothing of this machine.
 * Give `settings` and `env` to startDaemon. The scripts in freebsd/ say which flags they heed.
 */
export function freebsdStandIns(t) {
  const folder = mkdtempSync(join(tmpdir(), 'deckhand-freebsd-'));
  t.teardown(() => rmSync(folder, { recursive: true, force: true }));
  cpSync(join(import.meta.dirname, 'freebsd'), folder, { recursive: true });
  for (const name of readdirSync(folder)) chmodSync(join(folder, name), 0o755);
  const calls = join(folder, 'calls');
  return {
    folder,
    settings: { PACKAGE_MANAGER: 'pkg' },
    env: { PATH: `${folder}${delimiter}${process.env.PATH}` },
    set: (flag) => writeFileSync(join(folder, flag), ''),
    unset: (flag) => rmSync(join(folder, flag), { force: true }),
    /** The command lines that were run since the last look. */
    takeCalls() {
      const lines = readFileSync(calls, { encoding: 'utf8', flag: 'a+' }).split('\n').slice(0, -1);
      writeFileSync(calls, '');
      return lines;
    },
  };
}
