import { mkdirSync, rmdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import t from 'tap';
import { apiClient } from '../../support/api.js';
import { startDaemon } from '../../support/daemon.js';
import { finishedJob, makeGate, shell } from '../../support/jobs.js';
import { until } from '../../support/wait.js';

const PATH = '/api/job_schedules/';
const EVERY_SECOND = '* * * * * *';
const daemon = await startDaemon(t, { settings: { STATE_POLL_SECONDS: 1 } });
const api = await apiClient(daemon);

async function add(name, fields) {
  const { status, body, text } = await api.put(PATH, {
    name,
    commands: ['true'],
    frequency: 'manual',
    ...fields,
  });
  if (status !== 201) throw new Error(text);
  return body;
}
const read = async ({ id }) => (await api.get(PATH + id)).body;
const edit = async ({ id }, fields) => (await api.patch(PATH + id, fields)).body;
const run = async ({ id }) => finishedJob(api, (await api.post(`${PATH}${id}/run`)).body.id);
/** Oldest first. */
const jobsOf = async ({ id }) =>
  (await api.get(`/api/jobs/?schedule_id=${id}&limit=1000`)).body.jobs.reverse();
const hasJobs = (schedule, count) =>
  until(async () => ((jobs) => jobs.length >= count && jobs)(await jobsOf(schedule)));
const alertsOf = async ({ id }) =>
  Object.values((await api.get('/api/alerts/')).body).filter(({ data }) => data.schedule_id === id);
const alertOf = (schedule, matches = () => true) =>
  until(async () => (await alertsOf(schedule)).find(matches));
const isClear = (schedule) => until(async () => (await alertsOf(schedule)).length === 0);
const setStatus = ({ id }, changes) =>
  daemon.sql`update job_schedules set status = status || ${JSON.stringify(changes)}::text::jsonb where id = ${id}`;
const now = () => Math.floor(Date.now() / 1000);

// It takes a while to become overdue, which passes during the other tests.
const stuckGate = makeGate(daemon);
const stuck = await add('stuck', {
  frequency: EVERY_SECOND,
  commands: [shell(`echo copying; ${stuckGate.wait}`)],
});

t.test('bad schedules are refused', async (t) => {
  await add('taken');
  for (const [fields, status = 400] of [
    [{ name: 'taken' }, 409],
    [{ frequency: 'often' }],
    [{ commands: [] }],
    [{ commands: ['echo "open'] }],
    [{ user: 'no-such-account' }],
    [{ cwd: '/no/such/folder' }],
    [{ overlap: 'both' }],
    [{ time_limit: 5 }],
  ]) {
    const reply = await api.put(PATH, { name: 'bad', commands: ['true'], frequency: 'daily', ...fields });
    t.equal(reply.status, status, JSON.stringify(fields));
  }
  t.equal(
    (await api.post(`${PATH}${stuck.id}/run`, undefined, { key: await api.keyFor('audit') })).status,
    403,
  );
});

t.test('the next runs follow the time zone', async (t) => {
  await api.put('/api/options/timezone', { value: 'Asia/Tokyo' });
  const { body } = await until(async () =>
    ((reply) => reply.body.timezone === 'Asia/Tokyo' && reply)(
      await api.get(`${PATH}next_runs?frequency=daily@09:30&count=2`),
    ),
  );
  t.strictSame(
    body.next_runs.map((time) => time % 86_400),
    [1800, 1800],
  );
  const schedule = await add('zoned', { frequency: 'Daily@09:30' });
  t.equal(schedule.next_run % 86_400, 1800);
  await api.put('/api/options/timezone', { value: 'UTC' });
  await until(async () => (await read(schedule)).next_run % 86_400 === 9.5 * 3600);
  t.has(await edit(schedule, { enabled: false }), { state: 'paused', next_run: null });
  t.equal((await edit(schedule, { enabled: true })).next_run % 86_400, 9.5 * 3600);
});

t.test('secrets are edited by name, and never shown', async (t) => {
  const bus = await api.bus();
  const commands = [shell('echo "$A$B$C" $(cat) | tr a-z A-Z')];
  const schedule = await add('secret', {
    commands,
    env: { A: 'hunter', B: 'two' },
    stdin: 'hunter',
    timeout: 60,
  });
  t.equal((await run(schedule)).output, 'HUNTERTWO HUNTER\n');
  t.has(await edit(schedule, await read(schedule)), { env_names: ['A', 'B'], has_stdin: true, timeout: 60 });
  const edited = await edit(schedule, { env: { B: null, C: '3' }, stdin: null, timeout: null });
  t.strictSame([edited.env_names, edited.has_stdin, edited.timeout], [['A', 'C'], false, null]);
  t.equal((await run(schedule)).output, 'HUNTER3\n');
  const stored = await daemon.sql`select s::text from job_schedules s union all select e::text from events e`;
  t.notMatch(
    JSON.stringify([stored, daemon.log, (await api.get(PATH)).body, (await api.get('/api/audit/')).body]),
    /hunter/,
  );
  await bus.close();
});

t.test('a schedule has one alert, until its next success', async (t) => {
  const [flag, cwd] = [join(daemon.folder, 'fixed'), join(daemon.folder, 'cwd')];
  mkdirSync(cwd);
  const schedule = await add('nightly', { commands: [shell(`echo disk full; test -e ${flag}`)], cwd });
  await run(schedule);
  await run(schedule);
  t.match(await alertOf(schedule, ({ times_seen }) => times_seen === 2), {
    message: /"nightly" failed/,
    details: /disk full/,
  });
  await edit(schedule, { commands: ['sleep 600'], timeout: 0.1 });
  await run(schedule);
  const alert = await alertOf(schedule, ({ message }) => /timed out/.test(message));
  t.equal(
    Object.values((await api.get('/api/alerts/')).body).filter(({ message }) => /nightly/.test(message))
      .length,
    1,
  );
  await until(async () => (await read(schedule)).state === 'idle');
  t.has(await read(schedule), { failures: 3, last_outcome: 'timed_out', last_success: null });

  await edit(schedule, { commands: ['true'], timeout: null });
  t.equal((await api.post(`/api/alerts/${alert.id}/action/__run_job_schedule`)).status, 204);
  await isClear(schedule);
  await until(async () => (await read(schedule)).failures === 0);
  const { text } = await daemon.http('GET', '/metrics');
  t.match(text, 'deckhand_job_schedule_last_outcome{schedule="nightly",outcome="succeeded"} 1');
  t.match(text, /last_success_timestamp_seconds\{schedule="nightly"\} \d{10}/);
  t.match(text, /last_duration_seconds\{schedule="nightly"\} \d/);

  rmdirSync(cwd);
  t.equal((await api.post(`${PATH}${schedule.id}/run`)).status, 400);
  await edit(schedule, { frequency: EVERY_SECOND });
  t.match(await alertOf(schedule), { message: /could not start/, details: /no folder/ });
  await api.delete(PATH + schedule.id);
  await isClear(schedule);
});

t.test('a run that falls due behind another is skipped, or waits', async (t) => {
  const gate = makeGate(daemon);
  const fields = { frequency: EVERY_SECOND, commands: [shell(gate.wait)] };
  const [skips, queues] = [await add('skips', fields), await add('queues', { ...fields, overlap: 'queue' })];
  const [[first], [second]] = [await hasJobs(skips, 1), await hasJobs(queues, 1)];
  await until(() => now() > Math.max(first.created_at, second.created_at) + 2);
  t.equal((await api.post(`${PATH}${skips.id}/run`)).status, 409);
  gate.open();
  const [[long, after], [held, waited]] = [await hasJobs(skips, 2), await hasJobs(queues, 2)];
  t.ok(after.metadata.due_at > long.finished_at);
  t.ok(waited.metadata.due_at < held.finished_at);
  t.ok((await read(skips)).last_skipped);
  for (const schedule of [skips, queues]) await api.delete(PATH + schedule.id);
});

t.test('a run that hangs makes its schedule overdue', async (t) => {
  t.match(await alertOf(stuck), {
    message: /"stuck" is overdue/,
    details: /has been running since.*copying/s,
  });
  t.equal((await jobsOf(stuck)).length, 1);
  stuckGate.open();
  await isClear(stuck);
  await api.delete(PATH + stuck.id);
});

t.test('downtime, a reboot and a wrong clock', async (t) => {
  const gate = makeGate(daemon);
  const once = await add('once', { frequency: 'yearly' });
  const skip = await add('skip', { frequency: 'yearly', missed: 'skip' });
  const [boot, sameBoot] = [
    await add('boot', { frequency: '@reboot' }),
    await add('same-boot', { frequency: '@reboot' }),
  ];
  const ahead = await add('ahead', { frequency: 'yearly' });
  const held = await add('held', { frequency: EVERY_SECOND, commands: [shell(gate.wait)] });
  await gate.reached();
  await edit(held, { frequency: 'yearly' });
  for (const schedule of [once, skip]) await setStatus(schedule, { next_run: now() - 3 });
  await setStatus(skip, { scheduled_since: now() - 3 * 365 * 86_400 });
  await setStatus(boot, { boot_id: 'an earlier boot' });
  const future = now() + 3 * 365 * 86_400;
  await setStatus(ahead, { next_run: future, last_run: future - 60, last_due: future - 60 });

  await daemon.restart();
  t.equal((await read(held)).state, 'running');
  gate.open();
  for (const schedule of [once, boot, held])
    await until(async () => (await read(schedule)).last_outcome === 'succeeded');
  t.has(await read(skip), { last_job_id: null, next_run: skip.next_run });
  t.ok((await read(skip)).last_skipped);
  t.match(await alertOf(skip), { message: /overdue/, details: /were skipped/ });
  t.equal((await read(ahead)).next_run, ahead.next_run);

  await daemon.kill();
  await daemon.start();
  const counts = await Promise.all(
    [once, skip, boot, sameBoot, held].map(async (schedule) => (await jobsOf(schedule)).length),
  );
  t.strictSame(counts, [1, 0, 1, 0, 1]);
});

t.test('through crashes of the daemon and its database, no due time starts two jobs', async (t) => {
  const schedules = await Promise.all(
    Array.from({ length: 10 }, (_, index) =>
      add(`tick-${index}`, { frequency: EVERY_SECOND, overlap: 'queue' }),
    ),
  );
  const goOn = async () => {
    const since = now();
    for (const schedule of schedules)
      await until(async () => (await jobsOf(schedule)).at(-1)?.metadata.due_at > since);
  };
  await goOn();
  await daemon.kill();
  await daemon.start();
  await goOn();
  await (
    await daemon.stopDatabase()
  )();
  await goOn();
  for (const schedule of schedules) await api.delete(PATH + schedule.id);
  const twice = await daemon.sql`
    select metadata from jobs where metadata ->> 'due_at' is not null group by metadata having count(*) > 1`;
  t.strictSame([...twice], []);
});

t.test('the command line', async (t) => {
  const cli = (...args) => daemon.cli(['schedule', ...args]);
  const added = await cli(
    'add',
    'report',
    'weekly@05@22',
    '--timeout',
    '1h30m',
    '--env',
    'A=b',
    '--',
    'sh',
    '-c',
    'echo "$A"; exit 3',
  );
  t.match(added.stdout, /Timeout +1h30m.*Next runs +Fri \S+ 22:00:00 UTC/s);
  t.has(await cli('run', 'report'), { exitCode: 3, stdout: 'b' });
  t.match((await cli('history', 'report')).stdout, /failed \(3\) .* \d+(\.\d)? s /);
  const edited = await cli('edit', 'report', '--json', '--unset', 'timeout,env.A', '--overlap', 'queue');
  t.has(JSON.parse(edited.stdout), { timeout: null, overlap: 'queue', frequency: 'weekly@05@22' });
  await cli('pause', 'report');
  t.match((await cli()).stdout, /report +weekly@05@22 +paused/);
  t.match(await cli('remove', 'reprot'), { exitCode: 1, stderr: /no schedule called/ });
});

t.test('a crontab is imported once, and runs as cron would run it', async (t) => {
  const file = join(daemon.folder, 'crontab');
  const lines = [
    'MAILTO=ops',
    `HOME = "${daemon.folder}"`,
    'WORD=$HOME # stays',
    '30 2 * * Mon-Fri echo "$WORD" $PWD 100\\%; cat%one%two',
    '@reboot /usr/local/bin/warm-cache',
    '61 * * * * never',
    'CRON_TZ=Asia/Tokyo',
    '0 9 * * * elsewhere',
  ];
  writeFileSync(file, lines.join('\n'));
  const names = async () => Object.values((await api.get(PATH)).body).map(({ name }) => name);
  const before = await names();
  const dry = await daemon.cli(['schedule', 'import', '--dry-run', file]);
  t.match(dry, {
    exitCode: 1,
    stdout: /Line 1: MAILTO sends no mail.*Line 6 is left out.*Line 8 is left out.*Would add 2 schedules/s,
  });
  t.strictSame(await names(), before);

  const importText = async (crontab, fields, query = '') =>
    api.post(`${PATH}import${query}`, { crontab, ...fields });
  const { body } = await importText(lines.join('\r\n'));
  t.match(body.schedules, [
    { name: 'echo', frequency: '30 2 * * 1-5' },
    { name: 'warm-cache', frequency: '@reboot' },
  ]);
  t.equal((await run(body.schedules[0])).output, `$HOME # stays ${daemon.folder} 100%\none\ntwo\n`);
  t.match((await importText(lines.join('\n'))).body.schedules, [{ exists: true }, { exists: true }]);
  t.equal((await names()).length, before.length + 2);
  rmSync(file);

  const { user } = body.schedules[0];
  const system = `17 * * * * ${user} cd / && run-parts /etc/cron.hourly\n@daily no-such-account x\n@daily ${user}:wheel x\n`;
  t.match((await importText(system, {}, '?dry_run=1')).body, {
    format: 'system',
    schedules: [{ user, name: 'run-parts-cron.hourly', command: 'cd / && run-parts /etc/cron.hourly' }],
    problems: [
      { line: 2, message: /no account/ },
      { line: 3, message: /group/ },
    ],
  });
  t.match(await importText(`${system}@daily /bin/true\n`), { status: 400, text: /user or system/ });
  t.equal((await importText('@daily x\n'.repeat(2001))).status, 413);
});
