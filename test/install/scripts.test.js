import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import t from 'tap';
import { commandNames, loadCommand } from '../../dist/cli/registry.js';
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

t.test('the man page has every command, with its verbs and flags', async (t) => {
  const page = readFileSync(MAN_PAGE, 'utf8');
  const [, ...parts] = page.split(/^\.S[hs] /m);
  const everywhere = parts.filter((part) => /^(Common|Connection) options/.test(part)).join('');
  for (const name of commandNames()) {
    const { usage, flags = {} } = await loadCommand(name);
    const own = parts.find((part) => part.startsWith(`deckhand ${name}\n`)) ?? '';
    const verbs = usage.flatMap((form) => /^\S+ ([a-z][a-z-]*)/.exec(form)?.[1] ?? []);
    const missing = [
      ...(own === '' ? ['its section'] : []),
      ...verbs.filter((verb) => !new RegExp(`Cm ${name} ${verb}\\b`).test(own)),
      ...Object.keys(flags).filter((flag) => !new RegExp(`(Fl|[,|]) -${flag}\\s`).test(own + everywhere)),
    ];
    t.same(missing, [], name);
  }
});
