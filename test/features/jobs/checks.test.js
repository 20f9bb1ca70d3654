import { renameSync } from 'node:fs';
import { join } from 'node:path';
import t from 'tap';
import { apiClient } from '../../support/api.js';
import { startDaemon } from '../../support/daemon.js';
import { httpRequest } from '../../support/http.js';
import { runJob } from '../../support/jobs.js';
import { until } from '../../support/wait.js';

const PATH = '/api/checks/';
const daemon = await startDaemon(t);
const api = await apiClient(daemon);

const add = async (name, fields) => (await api.put(PATH, { name, period: 3600, ...fields })).body;
const read = async ({ id }) => (await api.get(PATH + id)).body;
const ping = (check, suffix = '', options) =>
  httpRequest(check.ping_url + suffix, { method: 'GET', ...options });
const alertsOf = async ({ id }) =>
  Object.values((await api.get('/api/alerts/')).body).filter(({ data }) => data.check_id === id);
const alertOf = (check) => until(async () => (await alertsOf(check))[0]);
const isClear = (check) => until(async () => (await alertsOf(check)).length === 0);

t.test('a check needs a period or a frequency', async (t) => {
  for (const fields of [
    {},
    { period: 60, frequency: 'hourly' },
    { frequency: 'manual' },
    { period: 0 },
    { period: 60, timeout: 1 },
  ])
    t.equal((await api.put(PATH, { name: 'bad', ...fields })).status, 400, JSON.stringify(fields));
  const check = await add('timed', { period: undefined, frequency: 'yearly', grace: 7 });
  t.equal(check.late_at % 60, 7);
  t.has((await api.patch(PATH + check.id, { period: 60 })).body, { period: 60, frequency: null });
});

t.test("Healthchecks' forms", async (t) => {
  const check = await add('backup');
  const rid = '?rid=728b3763-ea80-4113-9fc0-f49b3adf226a';
  t.has(await ping(check, `/start${rid}`), {
    status: 200,
    text: 'OK',
    headers: { 'ping-body-limit': '10000' },
  });
  t.match(await read(check), { state: 'new', started_at: Number });
  await ping(check, `/3${rid}`, {
    method: 'POST',
    body: Buffer.from(`${'x'.repeat(20_000)}\0 no <b>tape</b>`),
  });
  t.match(await read(check), { state: 'failed', started_at: null, last_exit_code: 3, last_duration: Number });
  t.equal((await read(check)).last_output.length, 9999);
  t.match(await alertOf(check), {
    message: '"backup" reported a failure',
    details: /exit code was 3.*no &lt;b&gt;tape/s,
  });

  await ping(check, '/log', { method: 'POST', body: Buffer.from('trying again') });
  t.has(await read(check), { state: 'failed', last_output: 'trying again' });
  for (const [suffix, method] of [
    ['', 'HEAD'],
    ['/', 'PUT'],
    ['/0', 'GET'],
  ]) {
    await ping(check, '/fail');
    t.equal((await read(check)).state, 'failed');
    await ping(check, suffix, { method });
    t.equal((await read(check)).state, 'up', `${method} ${suffix}`);
  }
  await isClear(check);
  for (const [suffix, status] of [
    ['/256', 400],
    ['?rid=1', 400],
    ['/stop', 404],
    ['0', 404],
  ])
    t.equal((await ping(check, suffix)).status, status, suffix);
  t.match((await daemon.http('GET', '/metrics')).text, 'deckhand_check_state{check="backup",state="up"} 1');

  await ping(check, '/fail', { method: 'POST', body: Buffer.alloc(1024 * 1024 + 1) }).catch(() => {});
  await until(
    async () => /left out/.test((await read(check)).last_output),
    'a ping with too large a body to count',
  );
});

t.test('the secret is for admins, can be replaced, and is no key', async (t) => {
  const check = await add('private');
  const token = check.ping_url.split('/').at(-1);
  t.equal((await api.get(PATH + check.id, { key: await api.keyFor('audit') })).body.ping_url, null);
  t.equal((await api.get(PATH, { key: token })).status, 401);
  await ping(check);
  const { body: renewed } = await api.post(`${PATH}${check.id}/new_url`);
  t.strictSame([(await ping(check)).status, (await ping(renewed)).status], [404, 200]);
  const stored = await daemon.sql`select c::text from checks c union all select e::text from events e`;
  t.notMatch(JSON.stringify([stored, daemon.log, (await api.get('/api/audit/')).body]), token);
});

t.test('a late check raises an alert, and so does work that started and never ended', async (t) => {
  const [late, hung, paused] = [
    await add('late', { period: 1, grace: 0 }),
    await add('hung', { grace: 1 }),
    await add('paused', { period: 1, grace: 0, enabled: false }),
  ];
  await ping(hung, '/start');
  t.match(await alertOf(late), { message: '"late" has not checked in', details: /was expected at/ });
  t.match(await alertOf(hung), { details: /has not reported its end/ });
  t.strictSame(await alertsOf(paused), []);
  await ping(hung);
  await isClear(hung);
  await api.delete(PATH + late.id);
  await isClear(late);
  t.equal((await ping(late)).status, 404);
});

t.test('our downtime makes nobody late, and pings count while the database is down', async (t) => {
  const [check, failing] = [await add('hourly', { grace: 0 }), await add('failing')];
  await daemon.sql`update checks set status = status || ${JSON.stringify({ waiting_since: Date.now() / 1000 - 7200 })}::text::jsonb where id = ${check.id}`;
  await daemon.restart();
  t.ok((await read(check)).late_at > Date.now() / 1000 + 3000);

  const bringBack = await daemon.stopDatabase();
  t.equal((await ping(failing, '/9')).status, 200);
  await daemon.logged(/failing.* reported a failure/);
  await bringBack();
  await until(
    async () =>
      (await daemon.sql`select status from checks where id = ${failing.id}`)[0].status.last_exit_code === 9,
  );
  t.strictSame(await alertsOf(check), []);
});

t.test('a daemon that starts without its database still takes pings', async (t) => {
  const check = await add('offline');
  await daemon.stop();
  const config = join(daemon.stateDir, 'postgres/global/pg_control');
  renameSync(config, `${config}.away`);
  await daemon.start();
  t.equal((await ping(check, '/7')).status, 200);
  await daemon.logged(/offline.* reported a failure/);
  renameSync(`${config}.away`, config);
  await until(async () => (await daemon.http('GET', '/healthz')).status === 200);
  await alertOf(check);
  t.has(await read(check), { state: 'failed', last_exit_code: 7 });
  t.equal((await runJob(api, { commands: ['true'] })).outcome, 'succeeded');
});

t.test("another Deckhand's heartbeat, from the command line", async (t) => {
  const { stdout } = await daemon.cli(['checks', 'add', 'peer', '--period', '1h', '--grace', '90']);
  const [url] = /https:\S+/.exec(stdout);
  await startDaemon(t, { settings: { HEARTBEAT_URL: url, HEARTBEAT_PIN: daemon.pin } });
  await until(async () =>
    Object.values((await api.get(PATH)).body).some(({ name, state }) => name === 'peer' && state === 'up'),
  );
  t.match((await daemon.cli(['checks'])).stdout, /peer +up +every 1h/);
});
