import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import t from 'tap';
import { ROOT, run, without } from '../support/install.js';

const MAN_PAGE = join(ROOT, 'docs/deckhand.8');
const filesIn = (folder) =>
  readdirSync(join(ROOT, folder), { recursive: true }).map((name) => join(folder, name));

t.test('shellcheck finds nothing', { skip: without('shellcheck') }, async (t) => {
  const scripts = [
    ...filesIn('rc.d'),
    ...filesIn('scripts').filter((name) => name.endsWith('.sh')),
    '.ci/run',
  ];
  const { all, exitCode } = await run('shellcheck', ['--external-sources', ...scripts]);
  t.same([all, exitCode], ['', 0]);
});

t.test('mandoc finds nothing', { skip: without('mandoc') }, async (t) => {
  const { all, exitCode } = await run('mandoc', ['-T', 'lint', '-W', 'warning', MAN_PAGE]);
  t.same([all, exitCode], ['', 0]);
});

t.test('the man page is current', async (t) => {
  const { stdout } = await run(process.execPath, ['scripts/man-page.js']);
  t.ok(stdout === readFileSync(MAN_PAGE, 'utf8').trimEnd(), 'run `make config` after changing a command');
});
