import t from 'tap';
import { listFlag } from '../../dist/cli/command.js';
import { formatHelp } from '../../dist/cli/help.js';
import { displayWidth, Output } from '../../dist/cli/output.js';
import { parseCall } from '../../dist/cli/parse.js';
import { loadProgram } from '../../dist/cli/registry.js';
import { asksForHelp, resolveNamed, resolveUnnamed } from '../../dist/cli/resolve.js';
import { seeded } from '../support/random.js';

const { subcommands: commands } = await loadProgram();

const start = ([name, ...words]) => ({ path: [name], command: commands[name], words });
function parse(line) {
  const call = resolveUnnamed(resolveNamed(start(Array.isArray(line) ? line : line.split(' '))));
  return { path: call.path.join(' '), ...parseCall(call) };
}
const refuses = (t, line, message) => t.throws(() => parse(line), { name: 'UsageError', message }, line);

t.test('flags stand anywhere, and a subcommand takes only its own', async (t) => {
  t.match(parse('snapshots --comment list -r take tank --json'), {
    path: 'snapshots take',
    args: ['tank'],
    flags: { comment: 'list', recursive: true, json: true },
  });
  t.equal(parse('snapshots --url take').path, 'snapshots overview');
  t.same(parse('snapshots take -- -r').args, ['-r']);
  t.equal(parse('snapshots take tank --comment=-r').flags.comment, '-r');
  t.equal(parse('snapshots schedule tank hourly --no-children').flags['no-children'], true);
  refuses(t, 'snapshots take tank --keep 3', 'snapshots take does not take --keep');
  refuses(t, 'snapshots take tank --comment -r', /--comment needs a value/);
  refuses(t, 'snapshots take tank --comment', /--comment needs a value/);
  refuses(t, 'snapshots take tank --recursive=no', '--recursive takes no value');
  refuses(t, 'snapshots take', 'snapshots take takes <dataset>');
  refuses(t, 'snapshots tak tank', /did you mean take\?/);
  refuses(t, 'snapshots constructor', /no subcommand/);
  refuses(t, 'bridge', /needs one of serve/);
});

t.test('a mistyped flag suggests only flags that the command uses', async (t) => {
  refuses(t, 'snapshots take tank --coment=secret', /^Unknown option '--coment'; did you mean --comment\?$/);
  refuses(t, 'status --log-levl info', /^Unknown option '--log-levl'$/);
  refuses(t, 'bridge serve --log-levl info', /did you mean --log-level/);
  t.same(parse('status --port 1').warnings, ['--port is a setting that status does not use']);
});

t.test('lists add up, and no other flag drops a value', async (t) => {
  const parsed = parse(
    'snapshots schedule tank hourly --keep last=10 --exclude a,b --keep daily=14 --exclude c',
  );
  t.equal(parsed.flags.keep, 'last=10,daily=14');
  t.same(listFlag(parsed, 'exclude'), ['a', 'b', 'c']);
  t.equal(parse('bridge serve --listen 127.0.0.1 --listen ::1').flags.listen, '127.0.0.1,::1');
  refuses(t, 'snapshots take tank --comment a --comment b', /--comment takes one value/);
  t.equal(parse('status --url a --url b').flags.url, 'b', 'an alias can be overridden');
});

t.test('a flag after the program needs --', async (t) => {
  refuses(t, 'run --name n ls -d /tmp', /: deckhand run --name n -- ls -d \/tmp$/);
  refuses(t, ['run', 'grep', '--unknown', 'a b'], /-- grep --unknown 'a b'$/);
  refuses(t, 'run git checkout -- file', /-- git checkout -- file$/);
  t.notOk(asksForHelp(start(['run', 'df', '-h'])));
  for (const line of ['run -d -- ls -d /tmp', 'run -d ls -- -d /tmp'])
    t.match(parse(line), { args: { length: 3, 1: '-d' }, flags: { detach: true } }, line);
  t.same(parse('run cat - file').args, ['cat', '-', 'file']);
  t.same(parse('run -- git log -- file').args, ['git', 'log', '--', 'file']);
});

t.test('any words are parsed or refused as a wrong call, and none is lost', async (t) => {
  const random = seeded(12);
  const pool = [
    'take',
    'list',
    'a',
    '',
    '-',
    '--',
    '-r',
    '-rr',
    '-rx',
    '--comment',
    '--comment=',
    '-5',
    '--json',
  ];
  for (let round = 0; round < 300; round++) {
    const words = Array.from({ length: round % 6 }, () => random.pick(pool));
    try {
      const { args, flags } = parse(['snapshots', ...words]);
      if (words.includes('a') && ![...args, flags.comment].includes('a')) t.fail(JSON.stringify(words));
    } catch (error) {
      if (error.name !== 'UsageError') t.error(error, JSON.stringify(words));
    }
  }
  t.pass('300 command lines');
});

t.test("a subcommand's help has its own flags alone", async (t) => {
  const help = formatHelp(['snapshots', 'take'], commands.snapshots.subcommands.take);
  t.match(help, /^Usage: deckhand snapshots take \[flags\] <dataset>\n[^]*--comment TEXT[^]*--url URL/);
  t.notMatch(help, /--keep|--force|--exclude/);
});

t.test('every declaration is whole', async (t) => {
  const faults = (path, { summary, subcommands, run, bare, implied }) => {
    const names = [bare, implied?.name].filter(Boolean);
    const isWhole = subcommands ? !run && names.every((name) => name in subcommands) : run;
    const takesList = bare === undefined || 'list' in subcommands;
    return [
      ...(isWhole && takesList && /[^.]$/.test(summary) ? [] : [path]),
      ...Object.entries(subcommands ?? {}).flatMap(([name, each]) => faults(`${path} ${name}`, each)),
    ];
  };
  t.same(faults('deckhand', await loadProgram()), []);
});

t.test('tables align by display width', async (t) => {
  const written = t.capture(process.stdout, 'write', () => true);
  new Output(false).table(
    [],
    ['冷却ファン', 'e\u0301', '👍🏽', 'fan'].map((name) => [name, 'x']),
  );
  written.restore();
  t.same(
    written().map(({ args: [line] }) => displayWidth(line.trimEnd())),
    [13, 13, 13, 13],
  );
});
