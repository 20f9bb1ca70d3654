import { existsSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { join as path } from 'node:path';
import t from 'tap';
import { readColumns, referencesOf } from '../../../dist/features/fleet-join/copy.js';
import { CARRIED, JOURNAL, LEFT_BEHIND } from '../../../dist/features/fleet-join/tables.js';
import { listTables } from '../../../dist/platform/store/backup/tables.js';
import { connect } from '../../../dist/platform/store/connect.js';
import { startHost } from '../../support/fleet.js';
import { join, startBreakingLink } from '../../support/fleet-join.js';
import { finishedJob, makeGate, runJob, shell } from '../../support/jobs.js';
import { freePort } from '../../support/ports.js';
import { startPostgresServer } from '../../support/postgres-server.js';
import { startWebReceiver } from '../../support/receivers.js';
import { until } from '../../support/wait.js';

const server = await startPostgresServer(t);
const url = await server.createDatabase('fleet');
const { password } = new URL(url);
const fleet = connect(url);
t.teardown(() => fleet.end({ timeout: 0 }));
const web = await startWebReceiver(t);
const [first, second] = await Promise.all(
  ['first', 'second'].map(async (name) => startHost(t, name, { settings: { PORT: await freePort() } })),
);

async function made(reply) {
  const { status, body, text } = await reply;
  if (status >= 300) throw new Error(text);
  return body;
}
const list = async ({ api }, route) => Object.values(await made(api.get(route)));
const status = (host) =>
  host.http('GET', '/api/fleet/join').then(
    ({ body }) => body,
    () => ({}),
  );
const ownId = async ({ api }) => (await made(api.get('/api/machine_states/local'))).id;
const raised = (family) =>
  web.taken.filter(({ event, alert }) => event === 'raised' && alert.key.startsWith(family));

/** The same things on each host, so that all their ids collide. */
async function furnish(host, { level, quantity }) {
  const { api, name } = host;
  await made(api.patch('/api/machines/1', { name }));
  await made(api.post('/api/options/notify_channels/', { name: 'phone', url: web.url }));
  await made(api.put('/api/options/site', { value: name }));
  const bob = await api.addUser('bob', level);
  const own = await api.addUser(`of-${name}`, 'audit');
  const job = await runJob(api, { commands: [`echo ${name}`] });
  const schedule = await made(
    api.put('/api/job_schedules/', {
      name: 'nightly',
      commands: ['false'],
      frequency: 'manual',
      env: { A: 'secret' },
    }),
  );
  await made(api.post(`/api/job_schedules/${schedule.id}/run`));
  await until(async () =>
    (await list(host, '/api/alerts/')).some(({ key }) => key === 'JobScheduleAlert?id=1'),
  );
  const check = await made(api.put('/api/checks/', { name: 'cron', frequency: 'daily@03', grace: 3600 }));
  await made(api.put('/api/alerts/', { key: name, message: 'm', data: { job_id: 1 } }));
  await made(api.put('/api/alerts/silences/', { key_pattern: 'CheckAlert?id=1', seconds: 3600 }));
  await host.sql`insert into inventory_points (name) values ('Shelf'), (${name})`;
  await host.sql`
    insert into inventory_items (name, part_number, brand, type, notes, min_on_hand_qty) values ('Disk', 'WD40', '', '', '', 0)`;
  await host.sql`insert into inventory_stock values (1, 1, ${quantity}), (2, 1, 1)`;
  return { bob, own, job, check };
}
const merge = ['options', 'inventory'];
const link = await startBreakingLink(t, url);

await furnish(first, { level: 'admin', quantity: 2 });
const had = await furnish(second, { level: 'audit', quantity: 5 });
await until(() => raised('JobScheduleAlert').length === 2);

const gate = makeGate(second);
const running = await made(
  second.api.post('/api/jobs/', { commands: [shell(`echo before; ${gate.wait}; echo after`)], queue: 'q' }),
);
const queued = await made(second.api.post('/api/jobs/', { commands: ['echo queued'], queue: 'q' }));
await until(async () => (await second.api.get(`/api/jobs/${running.id}/log`)).text === 'before\n');

t.test('every table is carried over or has a reason, and every id in a column is mapped', async (t) => {
  const tables = (await listTables(first.sql)).map(({ name }) => name);
  t.same(tables.sort(), [...Object.keys(CARRIED), JOURNAL, ...Object.keys(LEFT_BEHIND)].sort());
  const unmapped = [];
  for (const table of Object.keys(CARRIED)) {
    const columns = await readColumns(first.sql, table);
    const mapped = referencesOf(table, columns);
    for (const { name, type } of columns)
      if (type === 'bigint' && !mapped.has(name)) unmapped.push(`${table}.${name}`);
  }
  t.same(unmapped.sort(), ['audit_usage.bytes', 'jobs.id_in_spool', 'jobs.log_size', 'ssl_keys.account_uid']);
});

t.test('a bad URL or password is told, and not repeated', async (t) => {
  const cases = [
    [
      url.replace(password, 'wrong-secret'),
      424,
      /Cannot read the database 127.0.0.1:\d+\/fleet: password authentication/,
    ],
    ['mysql://me:wrong-secret@127.0.0.1/x', 400, /must be like postgres:/],
    ['postgres://me:wrong-secret/x@127.0.0.1/x', 400, /unclear/],
  ];
  for (const [given, code, error] of cases) {
    const reply = await first.api.post('/api/fleet/join', { url: given });
    t.match(reply, { status: code, body: { error } });
    t.notMatch(reply.text, 'wrong-secret');
  }
  t.match(await first.api.post('/api/fleet/join', { url, password: 'x' }), {
    status: 400,
    body: { field: 'password' },
  });
  t.equal(
    (await first.api.post('/api/fleet/join', { url }, { key: await first.api.keyFor('plan') })).status,
    403,
  );
});

t.test('the first host joins an empty database, and keeps its ids', async (t) => {
  t.match(await join(first, url, '--dry-run'), {
    exitCode: 0,
    stdout: /first of the fleet[^]*jobs +2 +moves[^]*Nothing was changed/,
  });
  t.same(await listTables(fleet), []);
  const routes = [
    '/api/jobs/',
    '/api/job_schedules/1',
    '/api/users/',
    '/api/alerts/silences/',
    '/api/inventory/',
    '/api/options/site',
  ];
  const read = () => Promise.all(routes.map((route) => made(first.api.get(route))));
  const before = await read();
  t.match((await join(first, url)).stdout, /has joined the fleet at 127.0.0.1/);
  t.strictSame(await read(), before);
  t.equal((await fleet`select from jobs`).length, 2);
  t.equal(statSync(path(first.stateDir, 'postgres.url')).mode & 0o777, 0o600);
  t.notOk(existsSync(path(first.stateDir, 'postgres')));
  t.match(await join(first, url), { exitCode: 1, stderr: /knows this host already, as machine 1/ });
});

t.test('clashes stop the join, and each is named', async (t) => {
  const { exitCode, stdout } = await join(second, url);
  t.equal(exitCode, 1);
  t.match(
    stdout,
    'The user "bob" is audit here and admin in the fleet. Change one, or keep the fleet\'s with --merge users.',
  );
  t.match(stdout, 'The option "site" is "second" here and "first" in the fleet');
  t.match(stdout, '"Shelf" holds 5 of "Disk" here and 2 in the fleet');
  t.match(stdout, 'The channel "phone" is the fleet\'s "phone" already');
  t.match(await second.api.post('/api/fleet/join', { url }), {
    status: 409,
    body: { error: /Clashes to resolve: 5/ },
  });
  await made(second.api.patch(`/api/users/${had.bob.id}`, { username: 'bob2' }));
});

async function isAsItWas(t, error) {
  t.match(await until(async () => (await status(second)).state === 'failed' && status(second)), { error });
  await until(async () => (await second.http('GET', '/api/machines/')).status === 200);
  t.same(
    (await list(second, '/api/machines/')).map(({ name }) => name),
    ['second'],
  );
  t.has(await made(second.api.get(`/api/jobs/${running.id}`)), { state: 'running' });
  t.equal((await fleet`select from machines`).length, 1);
  t.equal((await fleet`select from users where username = 'of-second'`).length, 0);
  t.notOk(existsSync(path(second.stateDir, 'postgres.url')));
}

t.test('a daemon that is killed halfway is as it was', async (t) => {
  await fleet.begin(async (sql) => {
    await sql`lock table spares_taken`;
    await second.sql`insert into spares_taken values (gen_random_uuid())`;
    await made(second.api.post('/api/fleet/join', { url, merge }));
    await until(
      async () =>
        (await sql`select from pg_locks where relation = 'spares_taken'::regclass and not granted`).length >
        0,
    );
    // After a restart, the daemon may be a child of the process that the test started.
    const [holder] = readdirSync(path(second.stateDir, 'lock'));
    process.kill(parseInt(holder, 10), 'SIGKILL');
    await second.exited;
  });
  await second.start();
  await isAsItWas(t, /stopped before it had finished/);
});

async function joinOverBrokenLink(t, breaks) {
  link.breaks = breaks;
  const since = second.log.length;
  await made(second.api.post('/api/fleet/join', { url: link.url, merge }));
  await until(() => second.log.slice(since).some(({ msg }) => /is ready/.test(msg)));
  t.match(JSON.stringify(second.log.slice(since)), /can tell whether this host has joined/);
  t.equal(
    (await second.http('GET', '/healthz', { key: null })).status,
    503,
    'it runs, and uses neither database',
  );
  link.repair();
}

t.test('a commit that was lost leaves it as it was, once the fleet says so', async (t) => {
  await joinOverBrokenLink(t, 'before');
  await isAsItWas(t, /./);
});

t.test('a commit whose answer was lost is finished, and all goes on under new ids', async (t) => {
  const bus = await first.api.bus();
  const history = (await made(second.api.get('/api/jobs/'))).jobs;
  await joinOverBrokenLink(t, 'after');
  const { id_offsets: by } = await until(
    async () => (await status(second)).state === 'joined' && status(second),
  );
  const machine = await ownId(second);
  t.equal(machine, 1 + by.machines);
  t.ok(by.machines > 0 && by.jobs > 0 && by.job_schedules > 0 && by.checks > 0);
  for (const type of ['Machine', 'User', 'JobSchedule', 'Check', 'Job', 'InventoryPoint'])
    await bus.next((message) => message.type === type && message.new);

  const { jobs } = await made(first.api.get(`/api/jobs/?machine_id=${machine}`));
  t.same(
    jobs.map(({ id, commands }) => [id - by.jobs, commands]),
    history.map(({ id, commands }) => [id, commands]),
  );
  const logOf = async ({ id }) => (await second.api.get(`/api/jobs/${id + by.jobs}/log`)).text;
  t.equal(await logOf(had.job), 'second\n');
  gate.open();
  t.has(await finishedJob(second.api, queued.id + by.jobs), { outcome: 'succeeded' });
  t.has(await finishedJob(second.api, running.id + by.jobs), { outcome: 'succeeded' });
  t.equal(await logOf(running), 'before\nafter\n');

  const scheduleId = 1 + by.job_schedules;
  t.has(await made(second.api.get(`/api/job_schedules/${scheduleId}`)), {
    last_job_id: 2 + by.jobs,
    machine_id: machine,
  });
  t.equal((await made(second.api.get(`/api/jobs/?schedule_id=${scheduleId}`))).jobs.length, 1);
  const alerts = await list(first, '/api/alerts/');
  const failed = alerts.filter(({ key }) => key.startsWith('JobScheduleAlert'));
  t.same(
    failed.map(({ key, machine_id }) => [key, machine_id]).sort(),
    [
      ['JobScheduleAlert?id=1', 1],
      [`JobScheduleAlert?id=${scheduleId}`, machine],
    ].sort(),
  );
  t.has(failed.find(({ machine_id }) => machine_id === machine).data, {
    schedule_id: scheduleId,
    job_id: 2 + by.jobs,
  });
  t.same(
    alerts.find(({ key }) => key === 'custom|second').data,
    { job_id: 1 },
    "a user's data is left alone",
  );
  t.has((await list(first, '/api/alerts/silences/')).at(-1), {
    key_pattern: `CheckAlert?id=${1 + by.checks}`,
    machine_id: machine,
  });

  await made(second.api.patch(`/api/job_schedules/${scheduleId}`, { commands: [shell('test $A = secret')] }));
  await made(second.api.post(`/api/job_schedules/${scheduleId}/run`));
  await until(() =>
    web.taken.some(
      ({ event, alert }) => event === 'cleared' && alert.key === `JobScheduleAlert?id=${scheduleId}`,
    ),
  );
  t.equal(raised('JobScheduleAlert').length, 2, 'no alert was sent again');
  t.equal(
    (await second.http('GET', new URL(had.check.ping_url, second.url).pathname, { key: null })).status,
    200,
  );

  for (const key of [second.key, had.own.key, had.bob.key])
    t.equal((await first.api.get('/api/', { key })).status, 200);
  t.equal((await list(first, '/api/options/notify_channels/')).length, 1);
  t.has(await made(second.api.get('/api/options/site')), { value: 'first' });
  const stock =
    await fleet`select name, item_id, quantity from inventory_stock join inventory_points on id = point_id order by id`;
  t.same(stock.map(Object.values), [
    ['Shelf', 1, 2],
    ['first', 1, 1],
    ['second', 1, 1],
  ]);
  const [events] =
    await fleet`select count(*) from events where machine_id = ${machine} and data like ${`{"job":{"id":${1 + by.jobs},%`}`;
  t.equal(events.count, 3, "the first job's events");
});

t.test('each try is in the audit trail, and the password nowhere', async (t) => {
  const read = () =>
    fleet`select outcome, username, object from audit_entries where action = 'fleet join' order by at`;
  await until(async () => (await read()).length === 4);
  t.same(
    (await read()).map(({ outcome }) => outcome),
    ['succeeded', 'failed', 'failed', 'succeeded'],
  );
  t.has((await read())[0], { username: 'admin', object: `${new URL(url).host}/fleet` });
  const stored = JSON.stringify([
    await fleet`select * from audit_entries`,
    await fleet`select * from host_log`,
    await fleet`select * from alert_history`,
  ]);
  const files = readdirSync(path(second.stateDir, 'postgres.join')).map((name) =>
    readFileSync(path(second.stateDir, 'postgres.join', name), 'utf8'),
  );
  for (const text of [stored, JSON.stringify([first.log, second.log]), first.stderr, second.stderr, ...files])
    t.notOk(text.includes(password) || text.includes('wrong-secret'));
});
