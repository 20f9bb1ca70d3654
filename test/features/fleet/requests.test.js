import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { request } from 'node:https';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import t from 'tap';
import { createClient, followJob } from '../../../dist/client/index.js';
import { startDaemon } from '../../support/daemon.js';
import { nameMachines, on, startHost } from '../../support/fleet.js';
import { shell } from '../../support/jobs.js';
import { startPostgresServer } from '../../support/postgres-server.js';
import { releasedMain, withoutReleased } from '../../support/released.js';
import { until } from '../../support/wait.js';

const server = await startPostgresServer(t);
const settings = { DATABASE_URL: await server.createDatabase('fleet'), STATE_POLL_SECONDS: 3600 };
// The released build cannot start once the database is migrated.
const old = withoutReleased ? undefined : await startDaemon(t, { settings, main: await releasedMain() });
const [alpha, beta] = await Promise.all([
  startHost(t, 'alpha', { settings }),
  startHost(t, 'beta', { settings, engine: 'node' }),
]);
await nameMachines([alpha, beta]);
const { api, sql } = alpha;
const client = createClient({ url: alpha.url, pin: alpha.pin, key: alpha.key });
t.teardown(() => client.close());

const start = async (command, fields = { machine_id: beta.machineId }, options = {}) =>
  api.post('/api/jobs/', { commands: [command], ...fields }, options);
const finished = (id) =>
  until(async () => {
    const { body } = await api.get(`/api/jobs/${id}`);
    return body.state === 'finished' && body;
  });
const auditOf = async (host, action) =>
  (await host.api.get(`/api/audit/?${new URLSearchParams({ action })}`)).body.entries;
const waiting = async () => (await sql`select from host_messages`).count;

/** A response that is still to be read. */
async function open(path, key = alpha.key) {
  const options = { headers: { authorization: `Bearer ${key}` }, rejectUnauthorized: false, agent: false };
  const [response] = await once(request(alpha.url + path, options).end(), 'response');
  return response;
}

t.test('a job starts on the host that is named, in any of the ways', async (t) => {
  for (const [way, answer] of [
    ['field', () => start('date +%Z')],
    ['field as text', () => start('date +%Z', { machine_id: String(beta.machineId) })],
    ['header with the id', () => start('date +%Z', {}, on(beta))],
    ['header with the name', () => start('date +%Z', {}, on('B%45TA'))],
    ['parameter', () => api.post(`/api/jobs/?machine_id=${beta.machineId}`, { commands: ['date +%Z'] })],
  ]) {
    const { status, body, headers } = await answer();
    t.match(
      [status, body.machine_id, headers['x-deckhand-host']],
      [201, beta.machineId, `${beta.machineId}`],
      way,
    );
    await finished(body.id);
    t.equal((await api.get(`/api/jobs/${body.id}/log`)).text, 'beta\n');
  }
  t.match((await start('true', { machine_id: null })).body, { machine_id: alpha.machineId });
  t.match((await beta.api.post('/api/jobs/', { commands: ['false'] }, on('alpha'))).body, {
    machine_id: alpha.machineId,
  });
});

t.test('a host that is named wrongly is never passed over', async (t) => {
  const { body: mill } = await api.put('/api/machines/', { name: 'Mill' });
  const { body: job } = await start('true', { machine_id: beta.machineId, process_id: 'owned' });
  const jobsBefore = (await sql`select from jobs`).count;
  for (const [answer, status, error] of [
    [start('id', { machine_id: 999 }), 404, 'No host has the id 999'],
    [start('id', { machine_id: 'beta' }), 400, /machine_id.* must be the id of a machine/],
    [start('id', { machine_id: 1.5 }), 400, /must be the id/],
    [start('id', { machineId: beta.machineId }), 400, /did you mean machine_id/],
    [start('id', {}, on('delta')), 404, 'No host is called "delta"'],
    [start('id', {}, on('%zz')), 400, /X-Deckhand-Host must be/],
    [start('id', {}, on('')), 400, /X-Deckhand-Host must be/],
    [start('id', { machine_id: alpha.machineId }, on(beta)), 400, 'two hosts, "beta" and "alpha"'],
    [start('id', { machine_id: mill.id }), 424, 'Mill runs no daemon. Nothing was done'],
    [api.post('/api/restart?host=beta'), 400, /did you mean machine_id/],
    [api.post('/api/restart', { machine_id: 999 }), 404, /No host/],
    [api.post(`/api/jobs/${job.id}/retry`, undefined, on(alpha)), 409, 'the host "beta", not to "alpha"'],
    [api.post('/api/alerts/clear', undefined, on(beta)), 400, /cannot be limited to a host/],
    [api.post('/api/event_bus/ticket', undefined, on(beta)), 400, /leave out X-Deckhand-Host/],
    [start('id', {}, on('delta', { headers: { 'accept-language': 'de' } })), 404, 'Kein Host heißt'],
  ])
    t.match(await answer, { status, body: { error } });
  t.equal((await sql`select from jobs`).count, jobsBefore);

  await api.patch(`/api/machines/${mill.id}`, { name: 'beta' });
  t.equal((await api.get('/api/host', on('beta'))).body.id, beta.machineId, 'a daemon goes before a record');
  await api.patch(`/api/machines/${alpha.machineId}`, { name: 'beta' });
  t.match(await api.get('/api/host', on('beta')), { status: 409, body: { error: /Several hosts/ } });
  await api.delete(`/api/machines/${mill.id}`);
  await nameMachines([alpha]);
});

t.test('every route takes a host, or says that it does not', async (t) => {
  const operations = Object.entries(api.document.paths).flatMap(([path, methods]) =>
    Object.entries(methods).map(([method, operation]) => ({ path, method, ...operation })),
  );
  for (const { path, method, 'x-host': host, responses } of operations) {
    const { status, body } = await api.request(method.toUpperCase(), path.replace(/\{\w+\}/g, '1'), on(999));
    const expected = host === 'none' ? [400, /cannot be limited/] : [404, /No host has the id 999/];
    t.match([status, body.error], expected, `${method} ${path}`);
    // What has an id belongs to a host or to all, and whoever adds such a route must say which.
    if (path.includes('{id}') && !path.endsWith('/test'))
      t.not(host, 'named', `${method} ${path} says whose its object is`);
    if (host !== 'none') t.ok(responses[424]);
  }
  const { schema } = api.document.paths['/api/jobs/'].post.requestBody.content['application/json'];
  t.ok(schema.properties.machine_id);
});

t.test("it runs with the caller's level, and is recorded once, by the host that acts", async (t) => {
  const [reader, admin] = [await api.keyFor('audit'), await api.keyFor('admin')];
  t.equal((await start('true', undefined, { key: reader })).status, 403);
  t.equal((await start('true', undefined, { key: null })).status, 401);
  t.match((await api.get('/api/', on(beta, { key: reader }))).body.user, { access_level: 'audit' });
  const run = { action: 'run', nothing: 'true' };
  t.equal((await alpha.http('PUT', '/rpc/dispatcher', on(beta, { key: reader, body: run }))).status, 403);

  // A session token is known only to the daemon that gave it out.
  const { token } = await alpha.connect({ key: admin });
  const { body: job } = await start('sleep 600', undefined, { key: token });
  t.match(job, { username: 'admin-user' });
  t.equal((await api.post(`/api/jobs/${job.id}/kill`, undefined, { key: token })).status, 200);
  t.match(await finished(job.id), { outcome: 'killed' });
  await auditOf(alpha, 'POST /api/jobs/{id}/kill');
  const entries = (await auditOf(beta, 'POST /api/jobs/{id}/kill')).filter(
    ({ username }) => username === 'admin-user',
  );
  t.equal(entries.length, 1);
  t.match(entries[0], {
    machine_id: beta.machineId,
    username: 'admin-user',
    address: '127.0.0.1 via alpha',
    outcome: 'succeeded',
  });
});

t.test('schedules and checks are listed by all hosts, and changed by their own', async (t) => {
  const fields = { name: 'zone', commands: ['date +%Z'], frequency: 'manual', machine_id: beta.machineId };
  const { body: schedule } = await api.put('/api/job_schedules/', fields);
  const path = `/api/job_schedules/${schedule.id}`;
  t.strictSame((await api.get('/api/job_schedules/')).body, { [schedule.id]: schedule });
  t.strictSame((await api.get(`/api/job_schedules/?machine_id=${alpha.machineId}`)).body, {});
  t.match((await api.patch(path, { ...schedule, enabled: false })).body, { state: 'paused' });
  t.match((await api.get(path)).body, { state: 'paused', machine_id: beta.machineId });
  t.equal((await api.patch(path, { machine_id: alpha.machineId })).status, 409, 'it cannot be moved');
  t.match(await api.post(`${path}/run`), { status: 201, body: { machine_id: beta.machineId } });
  t.equal((await api.delete(path)).status, 204);
  t.equal((await api.delete(path)).status, 404);

  const { body: check } = await api.post('/api/checks/', { name: 'dump', frequency: 'daily' }, on(beta));
  t.equal(new URL(check.ping_url).port, String(beta.port), 'pings go to its own host');
  t.strictSame((await api.get('/api/checks/')).body, { [check.id]: { ...check, ping_url: null } });
  t.strictSame((await api.get(`/api/checks/${check.id}`)).body, check);
  t.equal((await api.delete(`/api/checks/${check.id}`)).status, 204);
});

t.test('the library calls, watches and follows on another host', async (t) => {
  const far = client.on('beta');
  t.strictSame(await far.api('GET', '/api/host'), { id: beta.machineId, name: 'beta' });
  const events = [];
  const stream = await far.watch(['dispatcher'], (event) => events.push(event));
  const gate = join(beta.folder, 'gate');
  const command = shell(`date +%Z; until test -e ${gate}; do sleep 0.05; done; echo done`);
  await far.call('rpc/dispatcher', { action: 'run', called: command });
  const { args } = await until(() => events.find((event) => event.args.process_id === 'called'));

  let output = '';
  const following = followJob(client, args.job_id, (bytes) => (output += Buffer.from(bytes)));
  await until(() => output === 'beta\n', 'output of the running job');
  const stopping = new AbortController();
  const stopped = followJob(far, args.job_id, () => stopping.abort(), {
    signal: stopping.signal,
    tail: { bytes: 99 },
  });
  t.match(await stopped, { id: args.job_id });

  await beta.restart();
  await start(`touch ${gate}`, {});
  t.match(await following, { outcome: 'succeeded' });
  t.equal(output, 'beta\ndone\n', 'through a restart of that host');
  await until(() =>
    events.some((event) => event.args.job_id === args.job_id && event.args.state === 'finished'),
  );
  const numbers = events.flatMap((event) => event.args.seq ?? []);
  t.equal(new Set(numbers).size, numbers.length, 'no event came twice');
  stream.close();
});

t.test('a stream of events ends when its key is revoked', async (t) => {
  const { id, key } = await api.addUser('watcher', 'audit');
  const response = await open(`/api/events?machine_id=${beta.machineId}`, key);
  t.match(String(await once(response, 'data')), /^\{"seq":\d+\}\n/);
  const cut = once(response.resume(), 'error');
  await api.delete(`/api/users/${id}`);
  t.match(await cut, [{ code: 'ECONNRESET' }]);
});

t.test('a long log arrives whole, and only as fast as it is read', async (t) => {
  const { body: job } = await start('head -c 40000000 /dev/urandom');
  await finished(job.id);
  const path = `/api/jobs/${job.id}/log`;
  const direct = (await beta.api.get(path)).bytes;
  const { status, bytes } = await api.get(path, { headers: { range: 'bytes=1000-1999' } });
  t.strictSame([status, bytes], [206, direct.subarray(1000, 2000)]);

  await sql`create table traffic (bytes int)`;
  await sql.unsafe(`
    create function count_traffic() returns trigger language plpgsql
      as 'begin insert into traffic values (length(new.body)); return new; end';
    create trigger counting after insert on host_messages for each row execute function count_traffic()`);
  const response = await open(path);
  // Only a host that waits for its reader sends a message without any of the log.
  const sent = await until(async () => {
    const sizes = (await sql`select bytes from traffic`).map(({ bytes }) => bytes);
    return sizes.includes(19) && sizes.reduce((sum, size) => sum + size);
  });
  t.ok(sent < direct.length / 2, `${sent} bytes were sent, most of them into the sockets' buffers`);
  await sql`drop function count_traffic cascade`;
  await sql`drop table traffic`;
  const hash = createHash('sha256');
  for await (const chunk of response) hash.update(chunk);
  t.equal(hash.digest('hex'), createHash('sha256').update(direct).digest('hex'));
});

t.test('a backup is made and fetched on another host', async (t) => {
  const { body: backup } = await api.post('/api/backups/', undefined, on(beta));
  t.match(backup.path, beta.stateDir);
  const { bytes, headers } = await api.post(`/api/backups/${backup.name}/download`, undefined, on(beta));
  t.equal(bytes.length, backup.size);
  t.ok(gunzipSync(bytes).length > 0);
  t.match(headers['content-disposition'], backup.name);
});

t.test("an alert's button acts on the alert's host", async (t) => {
  const { body: job } = await start('false', { machine_id: beta.machineId, process_id: 'fails' });
  const alert = await until(async () => {
    const { body } = await api.get(`/api/alerts/?machine_id=${beta.machineId}`);
    return Object.values(body).find(({ data }) => data.job_id === job.id);
  });
  const path = `/api/alerts/${alert.id}/action/__retry_job`;
  t.equal((await api.post(path, undefined, { key: await api.keyFor('shop') })).status, 403);
  t.equal((await api.post(path)).status, 204);
  t.strictSame(
    [...(await sql`select machine_id from jobs where process_id = 'fails'`.values())],
    [[beta.machineId], [beta.machineId]],
  );
  t.equal((await sql`select from alert_action_requests`).count, 0);
});

t.test(
  'a host on the released build takes buttons, and nothing else',
  { skip: withoutReleased },
  async (t) => {
    const [{ id }] = await sql`select min(id) as id from machines`;
    await api.patch(`/api/machines/${id}`, { name: 'old' });
    t.match(await start('true', { machine_id: id }), {
      status: 424,
      body: { error: /^The host old runs an older Deckhand/, outcome: 'not_done' },
    });
    const released = createClient({ url: old.url, pin: old.pin, key: old.key });
    await t.rejects(released.on('beta').api('POST', '/api/jobs/', { commands: ['true'] }), /older Deckhand/);

    for (const [owner, machine_id, presser] of [
      [old, id, alpha],
      [beta, beta.machineId, old],
    ]) {
      const process_id = `button-${machine_id}`;
      const { body: job } = await owner.http('POST', '/api/jobs/', {
        body: { commands: ['true'], process_id },
      });
      await finished(job.id);
      const offer = { actions: { Retry: '__retry_job' }, data: { job_id: job.id }, machine_id };
      const { body: alert } = await api.put('/api/alerts/', { key: process_id, message: 'm', ...offer });
      t.equal((await presser.http('POST', `/api/alerts/${alert.id}/action/__retry_job`)).status, 204);
      t.equal(
        (await sql`select from jobs where process_id = ${process_id} and machine_id = ${machine_id}`).count,
        2,
      );
    }
    t.match(await auditOf(beta, 'POST /api/alerts/{id}/action/{action}'), [{ address: 'via another host' }]);
    released.close();
  },
);

t.test('a frozen host is named, and does not run the request when it thaws', async (t) => {
  const mark = (name) => join(beta.folder, name);
  const secret = 'hunter2-hunter2';
  const touch = (name) =>
    start(`touch ${mark(name)}`, { machine_id: beta.machineId, env: { TOKEN: secret } });
  await until(async () => (await waiting()) === 0);
  beta.process.kill('SIGSTOP');
  const unread = touch('unread');
  const [{ body, exchange }] = await until(async () => {
    const rows = await sql`select * from host_messages where number = 0`;
    return rows.count > 0 && rows;
  });
  t.notOk(body.includes(secret) || body.includes('touch'), 'the database sees nothing of it');

  // The test takes this one as the host's own query would have, just before it froze.
  const read = touch('read');
  const [taken] = await until(async () => {
    const rows = await sql`delete from host_messages where number = 0 and exchange <> ${exchange}
      returning recipient, exchange, number, sender, sender_key, expires_at, body`;
    return rows.count > 0 && rows;
  });
  const named = { machine_id: beta.machineId };
  t.match(await unread, {
    status: 424,
    body: { ...named, outcome: 'not_done', error: 'The host beta does not answer. Nothing was done' },
  });
  t.match(await read, {
    status: 424,
    body: { ...named, outcome: 'unknown', error: /beta does not answer. It may or may not/ },
  });
  await until(
    async () => (await sql`delete from host_messages`).count > 0,
    'the notice that the caller gave up',
  );
  await sql`insert into host_messages ${sql(taken)}`;
  beta.process.kill('SIGCONT');

  await finished((await touch('later')).body.id);
  t.strictSame(
    ['unread', 'read', 'later'].map((name) => existsSync(mark(name))),
    [false, false, true],
  );
  const failures = (await auditOf(alpha, 'POST /api/jobs/')).filter(({ reason }) =>
    /beta does not answer/.test(reason),
  );
  t.match(failures, [{ machine_id: alpha.machineId, outcome: 'failed' }, { outcome: 'failed' }]);
  await until(async () => (await waiting()) === 0, 'no message to be left');
});

t.test('a host that has stopped or died is named, and its records can still be read', async (t) => {
  const { body: job } = await start('true', { machine_id: beta.machineId, process_id: 'last' });
  await beta.stop();
  t.match(await start('true'), {
    status: 424,
    body: { error: 'The daemon of the host beta has stopped. Nothing was done' },
  });
  await beta.start();
  await beta.kill();
  t.match(await api.get(`/api/jobs/${job.id}/log`), {
    status: 424,
    body: { error: 'The host beta does not answer' },
  });
  await sql`update machines set online = false where id = ${beta.machineId}`;
  t.match(await start('true'), {
    status: 424,
    body: { error: 'The host beta is offline', outcome: 'not_done' },
  });
  await t.rejects(client.on('beta').call('rpc/query'), { status: 424, message: /beta is offline/ });
  t.equal((await api.get(`/api/jobs/${job.id}`)).status, 200);
  t.strictSame(
    [...alpha.log, ...beta.log].filter(({ level }) => level >= 50 || level === 'error'),
    [],
  );
});
