import t from 'tap';
import { startCappedDaemon } from '../support/capped.js';
import { jobClient, makeGate, shell } from '../support/jobs.js';
import { until } from '../support/wait.js';

const SLOTS = 4;
const daemon = await startCappedDaemon(t, { settings: { JOB_CONCURRENCY: SLOTS } });
const socket = await daemon.connect();
const run = (jobs) => socket.call('rpc/dispatcher', { action: 'run', ...jobs });
const post = (body) => daemon.http('POST', '/api/jobs/', { body });
const command = (bytes) => 'true '.padEnd(bytes, 'x');
const named = (prefix, count, commands) =>
  Object.fromEntries(Array.from({ length: count }, (_, n) => [`${prefix}-${n}`, commands]));
const active = async () =>
  (
    await daemon.sql`
      select count(*), sum(octet_length(array_to_string(commands, ''))) as bytes from jobs where state <> 'finished'`
  )[0];

t.test('all jobs together send at most 1.25 MiB of live output a second', async (t) => {
  const jobs = await jobClient(daemon);
  const flood = shell('for n in $(seq 3000); do printf %65536s; sleep 0.02; done');
  const liveBytes = () =>
    jobs.socket.events('dispatcher').reduce((sum, event) => sum + (event.seq ? 0 : event[flood].length), 0);
  const began = performance.now();
  const { started } = await run(named('flood', SLOTS, flood));
  await until(() => liveBytes() > 2 ** 21);
  // The first share goes out at once.
  t.ok(liveBytes() <= 1.25 * 2 ** 20 * ((performance.now() - began) / 1000 + 0.1));
  await jobs.call('kill', { job_id: started });
  await Promise.all(started.map(jobs.finished));
  await jobs.socket.close();
});

t.test('the /api takes a job at each limit, and refuses one just past it', async (t) => {
  // It never opens, so every later job stays in the queue.
  const gate = makeGate(daemon);
  await run(named('blocker', SLOTS, shell(gate.wait)));
  await until(() => gate.visitors().length === SLOTS);

  const cases = [
    [256, 400, (size) => ({ process_id: 'n'.repeat(size), commands: ['true'] })],
    [100, 400, (size) => ({ commands: Array(size).fill('true') })],
    [128 * 1024, 413, (size) => ({ commands: ['true', command(size - 4)] })],
  ];
  for (const [limit, status, job] of cases) {
    const before = await active();
    t.match(await post(job(limit + 1)), { status, body: { error: String(limit) } }, `past ${limit}`);
    t.strictSame(await active(), before);
    t.equal((await post(job(limit))).status, 201, `at ${limit}`);
  }
});

t.test('20,000 jobs, with 16 MiB of commands, may be active', async (t) => {
  const full = { code: 429, detail: /20000 jobs, with 16 MiB of commands/ };
  const [most, mostBytes] = [20_000, 2 ** 24];
  for (let { count } = await active(); count < most - 128; count += 2000)
    await run(named(count, Math.min(2000, most - 128 - count), 'true'));
  for (let big = 0; big < 126; big += 7) await run(named(`big-${big}`, 7, command(128 * 1024)));

  const room = mostBytes - (await active()).bytes;
  await t.rejects(run({ last: command(room + 1) }), full, 'one byte too many');
  await t.rejects(run(named('small', 3, 'true')), full, 'one job too many');
  t.equal((await active()).count, most - 2, 'and none of them is stored');
  await run({ small: 'true', last: command(room - 4) });
  t.same(await active(), { count: most, bytes: mostBytes });
  t.match(await post({ commands: ['true'] }), { status: 429, body: { error: full.detail } });

  const { jobs } = await socket.call('rpc/dispatcher', { action: 'list' });
  t.equal(Object.keys(jobs.no_queue).length, most, 'all can be listed');
  await socket.call('rpc/dispatcher', { action: 'kill', job_id: 'small' });
  t.strictSame(await run({ again: 'true' }), { started: ['again'] }, 'a cancelled job makes room');
});

t.test('JOB_CONCURRENCY goes up to 1,000', async (t) => {
  const { exitCode, stderr } = await daemon.cli(['serve', '--check'], {
    settings: { JOB_CONCURRENCY: 1001 },
  });
  t.not(exitCode, 0);
  t.match(stderr, /JOB_CONCURRENCY must be a whole number from 1 to 1000/);
});

t.test('afterwards', (t) => daemon.checkSurvived(t));
