import t from 'tap';
import { PrefixedLines } from '../../dist/cli/prefixed-lines.js';
import { nameMachines, startHost } from '../support/fleet.js';
import { startPostgresServer } from '../support/postgres-server.js';
import { seeded } from '../support/random.js';
import { until } from '../support/wait.js';

t.test('lines are whole and prefixed however the bytes are cut', async (t) => {
  const bytes = Buffer.from(`één\n\n${'x'.repeat(65_536)}\n${'y'.repeat(65_537)}\nlast`);
  const expected = `a | één\na | \na | ${'x'.repeat(65_536)}\na | ${'y'.repeat(65_536)}\na | y\na | last\n`;
  for (let seed = 0; seed < 20; seed++) {
    const [random, lines, pieces] = [seeded(seed), new PrefixedLines('a | '), []];
    for (let at = 0, size; at < bytes.length; at += size) {
      size = random.int(1, at < 10 ? 3 : 70_000);
      pieces.push(lines.add(bytes.subarray(at, at + size)));
    }
    t.ok(Buffer.concat([...pieces, lines.end()]).toString() === expected, `seed ${seed}`);
  }
});

const server = await startPostgresServer(t);
const settings = { DATABASE_URL: await server.createDatabase('fleet'), STATE_POLL_SECONDS: 3600 };
const [alpha, beta] = await Promise.all(['alpha', 'beta'].map((name) => startHost(t, name, { settings })));
await nameMachines([alpha, beta]);
await alpha.api.put('/api/machines/', { name: 'Mill' });
const cli = (line, ...words) => alpha.cli([...line.split(' '), ...words]);
const ZONE_AND_CODE = 'date +%Z; printf end; test $(date +%Z) = alpha || exit 3';

t.test('run, on one host and on all', async (t) => {
  t.match(await cli('run --host beta --name zone -- sh -c', ZONE_AND_CODE), {
    exitCode: 3,
    stdout: /^beta\nend$/,
  });
  const { exitCode, stdout, stderr } = await cli('run --all -- sh -c', ZONE_AND_CODE);
  t.equal(exitCode, 3);
  t.strictSame(stdout.split('\n').sort(), ['alpha | alpha', 'alpha | end', 'beta  | beta', 'beta  | end']);
  t.match(stderr, /^alpha: exit 0 \(job \d+\)\nbeta: exit 3 \(job \d+\)$/);

  const lines = (await cli('run --host alpha --host beta --json -- date +%Z')).stdout
    .split('\n')
    .map(JSON.parse);
  t.match(lines.pop().hosts, [
    { host: 'alpha', exit_code: 0 },
    { host: 'beta', job: { outcome: 'succeeded' } },
  ]);
  t.strictSame(lines.map(({ host, output }) => `${host} ${output}`).sort(), ['alpha alpha\n', 'beta beta\n']);
});

t.test('Ctrl-C kills the job on every host', async (t) => {
  const running = cli('run --all -- sh -c', 'echo up; exec sleep 600');
  let output = '';
  running.stdout.on('data', (chunk) => (output += chunk));
  await until(() => output.match(/up/g)?.length === 2);
  running.kill('SIGINT');
  t.match((await running).stderr, /alpha: exit 143, killed.*\nbeta: exit 143, killed/);
});

t.test('a name never leads a change to a host that was not named', async (t) => {
  await beta.api.post('/api/jobs/', { commands: ['sleep 600'], process_id: 'nap' });
  t.match(await cli('kill nap'), {
    exitCode: 1,
    stderr: /no job called "nap" on this host, but on beta. Say which with --host/,
  });
  t.match(await cli('kill nap --host beta'), { exitCode: 0 });

  t.match((await cli('schedule add tick manual --host beta -- date +%Z')).stdout, /^Host +beta$/m);
  t.match(await cli('schedule remove tick'), { exitCode: 1, stderr: /but on beta/ });
  t.match((await cli('schedule')).stdout, /^ID +HOST +NAME .*\n1 +beta +tick /);
  t.match(await cli('schedule run 1 --host alpha'), { stderr: /belongs to beta, not to alpha/ });
  t.equal((await cli('schedule run 1')).stdout, 'beta');
});

t.test('SysAdm calls, topics and the status of another host', async (t) => {
  const watching = cli('watch dispatcher --host beta --count 1');
  await new Promise((resolve) => watching.stderr.once('data', resolve));
  await cli('call rpc/dispatcher run seen=true --host beta');
  t.match((await watching).stdout, /job \d+ pending: true/);
  t.match(JSON.parse((await cli('status --json --host BETA')).stdout), { host: { id: beta.machineId } });
});

t.test('what --host cannot mean is refused', async (t) => {
  for (const [line, stderr] of [
    ['pools --host alpha --host beta', /--host takes one value/],
    ['run --all --host beta true', /either --all or --host/],
    ['inventory --host beta', /Unknown option '--host'/],
    ['snapshots versions notes.txt --host beta', /a path must start with \//],
  ])
    t.match(await cli(line), { exitCode: Number, stderr }, line);
});

t.test('a host that is down is named, and still listed', async (t) => {
  await beta.stop();
  t.match(await cli('run --all -- echo hi'), {
    exitCode: 125,
    stdout: 'alpha | hi',
    stderr: /beta: The daemon of the host beta has stopped. Nothing was done/,
  });
  const rows = (await cli('jobs --host beta')).stdout.split('\n').slice(1);
  t.ok(rows.length > 0 && rows.every((row) => /^\d+ +beta /.test(row)));

  await cli('alerts raise mine hello');
  t.match((await cli('alerts --host beta')).stdout, /^ALERT +HOST .*\n\d+ +beta /);
  await cli('alerts clear --host beta');
  t.strictSame(
    Object.values((await alpha.api.get('/api/alerts/')).body).map(({ message }) => message),
    ['hello'],
  );
});
