import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import t from 'tap';
import { startDaemon } from '../../support/daemon.js';
import { jobClient, makeGate, runnerPid, shell } from '../../support/jobs.js';
import { isAlive } from '../../support/processes.js';
import { until } from '../../support/wait.js';

const settings = { JOB_CONCURRENCY: 2, JOB_KILL_SECONDS: 1, RUNNER_IDLE_SECONDS: 1 };
const daemon = await startDaemon(t, { settings, env: { SOME_SECRET: 'hunter2' } });
const jobs = await jobClient(daemon);

t.test('a chain goes pending, running for each command, and finished', async (t) => {
  const commands = ['echo one', 'printf "%s|" "a b" $HOME'];
  t.strictSame(await jobs.call('run', { chain: commands }), { started: ['chain'] });
  const { seq, process_details, ...record } = await jobs.finished('chain');
  const events = jobs.eventsOf('chain').filter((event) => event.seq !== undefined);
  t.strictSame(
    events.map(({ state, current_cmd }) => [state, current_cmd]),
    [['pending', undefined], ...commands.map((command) => ['running', command]), ['finished', undefined]],
  );
  t.has(events[2], { 'echo one': 'one\n', 'return_codes/echo one': '0', seq: events[2].seq });
  t.ok(events[2].seq < seq);
  t.strictSame(process_details, record, 'the record is in both places');
  t.has(record, { cmd_list: commands, [commands[1]]: 'a b|$HOME|', outcome: 'succeeded', log_size: 14 });
  t.match(record, { time_started: /^\d{4}-\d\d-\d\dT[\d:.]+Z$/, time_finished: /Z$/ });
  await daemon.logged(/Job \d+ \\"chain\\" of admin started: \\"echo one/);
  await daemon.logged(/Job \d+ \\"chain\\" of admin succeeded/);
});

t.test('the stock dialect has a plain job flat', async (t) => {
  const stock = await jobClient(daemon, { origin: 'sysadm-client' });
  const event = await stock.run('echo hi');
  t.has(event, { 'echo hi': 'hi\n', 'return_codes/echo hi': '0' });
  t.notOk('process_details' in event);
});

t.test('return codes are those of a shell, and a chain stops at its first failure', async (t) => {
  const cases = {
    [shell('exit 3')]: 3,
    'no-such-program': 127,
    '/dev/null': 126,
    [shell('kill -9 $$')]: 137,
  };
  for (const [command, code] of Object.entries(cases)) {
    const event = await jobs.run([command, 'echo never']);
    t.hasStrict(event, { [`return_codes/${command}`]: String(code), exit_code: code, outcome: 'failed' });
    t.notOk('echo never' in event);
  }
  t.equal((await jobs.run('nope'))['nope'], 'nope: command not found\n');
});

t.test('names and commands cannot take the place of fixed keys', async (t) => {
  for (const name of ['state', 'time_finished', 'seq', '__proto__']) {
    const event = await jobs.run(name, name);
    t.match(event, { state: /^finished$/, process_id: name, time_finished: /Z$/, seq: Number });
    t.ok(`return_codes/${name}` in event);
  }
});

t.test('a job gets no secret of the daemon, and an ordinary place to work', async (t) => {
  const event = await jobs.run(['env', shell('umask; pwd; cat')]);
  t.notMatch(event.env, /hunter2|DECKHAND_/);
  t.match(event.env, /^PATH=/m);
  t.equal(event[event.cmd_list[1]], '0022\n/\n');
});

t.test('jobs past the limit wait their turn, and a queued one can be cancelled', async (t) => {
  const gate = makeGate(daemon);
  const held = shell(gate.wait);
  await jobs.call('run', { a: held, b: held, c: 'true', d: 'true' });
  await until(() => gate.visitors().length === 2);
  t.strictSame((await jobs.call('list')).jobs, {
    no_queue: {
      a: { commands: [held], state: 'running', queue_position: '0' },
      b: { commands: [held], state: 'running', queue_position: '1' },
      c: { commands: ['true'], state: 'pending', queue_position: '2' },
      d: { commands: ['true'], state: 'pending', queue_position: '3' },
    },
  });
  await t.rejects(jobs.call('run', { e: 'true', c: 'true' }), { code: 409, detail: /"c" is still active/ });
  t.strictSame(await jobs.call('kill', { job_id: ['c', 'e'] }), { killed: { jobs: ['c'] } });
  gate.open();
  await Promise.all(['a', 'b', 'd'].map(jobs.finished));
  t.match(jobs.eventsOf('c'), [{ state: 'pending' }, { state: 'finished', outcome: 'killed' }]);
  t.strictSame(await jobs.call('list'), { jobs: {} });
  t.equal((await jobs.run('true', 'a')).outcome, 'succeeded', 'a name is free again');
});

t.test('kill ends the whole group, with KILL for what ignores TERM', async (t) => {
  const stubborn = makeGate(daemon);
  const name = await jobs.start([shell(`${shell(`trap '' TERM; ${stubborn.wait}`)} & wait`), 'echo never']);
  const pid = await stubborn.reached();
  t.strictSame(await jobs.call('kill', { job_id: name }), { killed: { jobs: [name] } });
  const event = await jobs.finished(name);
  t.has(event, { outcome: 'killed', exit_code: 143 });
  t.notOk('echo never' in event);
  await until(() => !isAlive(pid));
  await daemon.logged(/was killed by admin/);
});

t.test('a background child neither holds its job up nor dies with the idle runner', async (t) => {
  const gate = makeGate(daemon);
  const proof = join(daemon.folder, 'proof');
  const event = await jobs.run(shell(`echo early; (${gate.wait}; echo late && echo alive > ${proof}) &`));
  t.equal(event[event.cmd_list[0]], 'early\n');
  await until(() => runnerPid(daemon) === undefined, 'the idle runner to leave');
  gate.open();
  t.equal(await until(() => readFileSync(proof, { encoding: 'utf8', flag: 'a+' })), 'alive\n');
  t.equal((await jobs.run('true')).outcome, 'succeeded', 'a new runner takes the next job');
});

t.test('requests sent in a row share commits, and keep their order and their barriers', async (t) => {
  const socket = await daemon.connect();
  const names = Array.from({ length: 20 }, (_, index) => `row-${index}`);
  const run = (name, command = 'true') =>
    socket.request('rpc/dispatcher', { action: 'run', [name]: command });
  const before = socket.messages.length;
  // In one write, so that all but the first have to wait.
  socket.ws._socket.cork();
  process.nextTick(() => socket.ws._socket.uncork());
  const replies = await Promise.all([
    ...names.map((name) => run(name)),
    run(names.at(-1)),
    run('unclosed', `echo 'a`),
    socket.request('events/subscribe', 'dispatcher'),
    socket.request('rpc/auth_token', { token: 'wrong' }),
    run('logged-out'),
  ]);
  t.strictSame(
    replies.slice(names.length).map(({ args }) => args.code),
    [409, 400, undefined, 401, 401],
  );
  const arrived = socket.messages.slice(before).filter(({ id }) => id.startsWith('request-'));
  t.strictSame(arrived, replies, 'the replies came in the order of the requests');
  await Promise.all(names.map(jobs.finished));
  t.ok(replies.at(-3).args.seq >= jobs.eventsOf(names.at(-1))[0].seq, 'the subscription waited for the jobs');
  const rows =
    await daemon.sql`select process_id, created_at from jobs where process_id like 'row-%' order by id`;
  t.strictSame(
    rows.map((row) => row.process_id),
    names,
  );
  t.ok(new Set(rows.map((row) => +row.created_at)).size < names.length);
});

t.test('a bad request names its cause and starts none of its jobs', async (t) => {
  const many = Object.fromEntries(Array.from({ length: 2000 }, (_, index) => [`n${index}`, 'true']));
  const cases = [
    [{ bad: `echo 'a` }, 400, /never closes the quote/],
    [{ bad: 7 }, 400, /"bad" must be a command/],
    [{ bad: [['true']] }, 400, /"bad" must be a command/],
    [{ bad: [] }, 400, /1 to 100 commands/],
    [{ bad: Array(101).fill('true') }, 400, /1 to 100 commands/],
    [{ bad: ` '' x` }, 400, /names no program/],
    [{ bad: 'echo \0' }, 400, /NUL/],
    [{ bad: 'echo \ud800' }, 400, /broken character/],
    [{ bad: 'x'.repeat(128 * 1024 + 1) }, 413, /over 131072 bytes/],
    [{ ['n'.repeat(257)]: 'true' }, 400, /1 to 256 printable/],
    [{ 'a\nb': 'true' }, 400, /1 to 256 printable/],
    [many, 413, /at most 2000 jobs/],
  ];
  for (const [args, code, detail] of cases) {
    await t.rejects(jobs.call('run', { good: 'true', ...args }), { code, detail });
  }
  await t.rejects(jobs.call('run'), { code: 400, detail: /at least one job/ });
  await t.rejects(jobs.call('kill', { job_id: 7 }), { code: 400, detail: /job_id/ });
  t.strictSame(jobs.eventsOf('good'), []);
});
