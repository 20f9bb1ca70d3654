import { appendFileSync, existsSync, readFileSync } from 'node:fs';
import { Agent } from 'node:https';
import { hostname } from 'node:os';
import { join } from 'node:path';
import t from 'tap';
import { apiClient } from '../../support/api.js';
import { makeIdentity, startBridge } from '../../support/bridge.js';
import { startDaemon } from '../../support/daemon.js';
import { freshAddress } from '../../support/logins.js';
import { startSyslog, withoutSyslog } from '../../support/syslog.js';
import { addUplink, dialerFor, openTunnelSocket, registerKey, tunnelRequest } from '../../support/tunnel.js';
import { until } from '../../support/wait.js';
import { startZfs, withoutZfs } from '../../support/zfs.js';

const CHANNELS = '/api/options/notify_channels/';

const zfs = withoutZfs ? undefined : await startZfs(t);
const syslog = withoutSyslog ? undefined : await startSyslog(t);
const daemon = await startDaemon(t, {
  wrap: zfs?.wrap,
  settings: { AUDIT_SIZE: '1M', SYSLOG_ALERTS: Boolean(syslog), SYSLOG_SOCKET: syslog?.socket },
});
const api = await apiClient(daemon);
const mallory = await api.addUser('mallory', 'admin');
const asMallory = { key: mallory.key };
const spoolFile = join(daemon.stateDir, 'audit-spool.jsonl');

const entries = async (query = '') => (await api.get(`/api/audit/?${query}`)).body.entries;
const last = async () => (await entries('limit=1&kind=change'))[0];
const gist = ({ object, old, new: fresh }) => [object, old, fresh];

t.test('an entry says who did what, from where, and what was there before', async (t) => {
  const url = `${daemon.url}/hook/s3cret`;
  const { body: channel } = await api.post(CHANNELS, { name: 'pager', url, min_severity: null });
  const object = `pager (options/notify_channels/${channel.id})`;
  t.match(await last(), { username: 'admin', object, old: null, new: { name: 'pager', url: '(hidden)' } });

  await api.patch(CHANNELS + channel.id, { ...channel, url: `${url}2` }, asMallory);
  t.strictSame(gist(await last()), [object, { url: '(hidden)' }, { url: '(hidden)' }]);

  await api.delete(CHANNELS + channel.id, { ...asMallory, agent: false, localAddress: '127.0.8.8' });
  const { id, time, old, ...entry } = await last();
  t.strictSame(entry, {
    machine_id: 1,
    host: hostname(),
    kind: 'change',
    username: 'mallory',
    key: `key:${mallory.keyId}`,
    address: '127.0.8.8',
    action: 'DELETE /api/options/notify_channels/{id}',
    summary: 'Delete a notification channel',
    object,
    outcome: 'succeeded',
    reason: null,
    new: null,
  });
  t.match(old, { name: 'pager', url: '(hidden)' });
  t.ok(id > 0 && Math.abs(time - Date.now() / 1000) < 120);

  const { body: made } = await api.post('/api/users/1/keys', { name: 'spare' }, asMallory);
  t.strictSame(gist(await last()), ['admin (users/1/keys)', null, { key_id: made.id, name: 'spare' }]);
  await api.delete(`/api/users/1/keys/${made.id}`);
  t.match(await last(), { object: `admin (users/1/keys/${made.id})`, old: { name: 'spare' } });
  t.notMatch(JSON.stringify([await entries(), daemon.log, syslog?.lines()]), /s3cret|dh_/);
});

t.test('each entry is one line in syslog', { skip: withoutSyslog }, async (t) => {
  await api.put('/api/machines/', { name: 'two\nlines' }, asMallory);
  const lines = await until(() => syslog.lines().some((line) => line.includes('two')) && syslog.lines());
  t.match(
    lines.at(-1),
    /^daemon\.info deckhand Audit: Create a machine user=mallory key=key:\d+ address=127\.0\.0\.1 host=\S+ action="PUT \/api\/machines\/" object="two\\nlines \(machines\/\d+\)" outcome=succeeded new=\{/,
  );
  t.equal(lines.filter((line) => !line.includes('Alert')).length, (await entries()).length);
});

t.test('snapshots and retentions, through both servers', { skip: withoutZfs }, async (t) => {
  const { name: dataset } = await zfs.createPool();
  const socket = await daemon.connect(asMallory);
  const preserver = (action, args) => socket.call('sysadm/lifepreserver', { action, ...args });
  for (const snapshot of ['a', 'b']) await api.post('/api/snapshots/', { dataset, snapshot });
  await api.delete(`/api/snapshots/?dataset=${dataset}&snapshot=a`, asMallory);
  t.match(await last(), { username: 'mallory', summary: 'Destroy a snapshot', object: `${dataset}@a` });
  await preserver('removesnap', { dataset, snap: 'b' });
  t.match(await last(), {
    username: 'mallory',
    action: 'sysadm/lifepreserver removesnap',
    object: `${dataset}@b`,
  });

  const fields = { dataset, frequency: 'manual', retention: { last: 30 } };
  const { body: schedule } = await api.put('/api/snapshot_schedules/', fields);
  await api.patch(`/api/snapshot_schedules/${schedule.id}`, { retention: { last: 9 } }, asMallory);
  t.strictSame(gist(await last()), [
    `${dataset} (snapshot_schedules/${schedule.id})`,
    { retention: { last: 30 } },
    { retention: { last: 9 } },
  ]);
  await preserver('cronsnap', { pool: dataset, frequency: 'manual', keep: '2' });
  t.match(await last(), { object: dataset, old: { retention: { last: 9 } }, new: { keep: 2 } });

  await api.post(`/api/snapshot_schedules/${schedule.id}/run`);
  const told = async () =>
    (await api.get('/api/activity/?kind=snapshot')).body.entries.map(({ text }) => text).join();
  await until(async () => /Created snapshot \S+@auto/.test(await told()));
  t.notMatch(await told(), /Creating/, 'the timeline has a scheduled snapshot once');

  await api.post('/api/snapshots/revert', { dataset, snapshot: 'x' }, { key: await api.keyFor('plan') });
  t.match(await last(), {
    username: 'plan-user',
    object: `${dataset}@x`,
    outcome: 'refused',
    reason: /admin/,
  });
});

t.test('an option shows its value unless it is a password', async (t) => {
  await api.put('/api/options/site', { value: 'Oslo' });
  await api.put('/api/options/site', { value: 'Bergen' });
  t.match(await last(), { old: { stored: 'Oslo' }, new: { stored: 'Bergen' } });
  await api.put('/api/options/door', { value: 'open-sesame', kind: 'password' });
  await api.put('/api/options/door', { value: 'open-sesame2' });
  await api.put('/api/options/door', { value: 987_654_321 });
  await api.put('/api/options/door', { value: 'open-sesame3' }, { key: await api.keyFor('plan') });
  await api.post('/api/options/door/check', { value: 'open-sesame4' });
  await api.put('/api/options/api_token', { value: 'open-sesame5' });
  t.equal((await entries('search=options/door')).length, 5);
  t.notMatch(JSON.stringify([await entries(), daemon.log]), /sesame|987654321/);
});

t.test("a job's env and stdin, and a check's ping URL, stay out", async (t) => {
  await api.post('/api/jobs/', { commands: ['true'], env: { name: 'sesame' }, stdin: 'sesame' });
  t.match(await last(), {
    outcome: 'succeeded',
    new: { commands: ['true'], env: '(hidden)', stdin: '(hidden)' },
  });
  const { body: check } = await api.put('/api/checks/', { name: 'nightly', frequency: 'daily' });
  const { body: renewed } = await api.post(`/api/checks/${check.id}/new_url`);
  t.match(await last(), { object: /^nightly/, new: { ping_url: '(hidden)' } });
  await api.post('/api/jobs/', { commands: [`echo ${renewed.ping_url}`] });
  await api.delete(`/api/checks/${check.id}`);
  const told = JSON.stringify(await entries());
  for (const secret of ['sesame', ...[check, renewed].map(({ ping_url }) => ping_url.split('/').at(-1))])
    t.notOk(told.includes(secret));
});

t.test('logins, a lockout and the button that ends it', async (t) => {
  const localAddress = freshAddress();
  for (let guess = 0; guess < 5; guess++)
    await daemon.http('GET', '/api/', { key: `guess-${guess}`, localAddress });
  const refused = await entries(`kind=login&outcome=refused&search=${localAddress}`);
  t.strictSame([refused.length, refused[0].username], [5, null]);
  t.notMatch(JSON.stringify(refused), 'guess');

  const alert = await until(async () =>
    Object.values((await api.get('/api/alerts/')).body).find(({ key }) => /^Lockout/.test(key)),
  );
  await api.post(`/api/alerts/${alert.id}/action/__unlock_address`, undefined, asMallory);
  t.match(await last(), {
    username: 'mallory',
    outcome: 'succeeded',
    object: new RegExp(`^${localAddress} is locked out.*__unlock_address`),
  });

  const socket = await daemon.connect(asMallory);
  await daemon.http('PUT', '/rpc/auth_clear', { key: socket.token });
  t.match(await entries('limit=2&username=mallory'), [{ action: 'logout' }, { action: 'login' }]);
});

t.test('through a bridge', async (t) => {
  const [bridge, alice, admin] = await Promise.all([startBridge(t), makeIdentity(), daemon.connect()]);
  const pin = await addUplink(admin, 'main', bridge);
  await bridge.allow('alice', alice.bridgeKey);
  await registerKey(admin, alice.tunnelPublicKey);
  const dialer = dialerFor(t, bridge, pin, alice);
  await tunnelRequest(dialer, 'PUT', '/api/machines/', { ...asMallory, body: { name: 'Far' } });
  t.match(await last(), { username: 'mallory', address: /main/, object: /^Far/ });
  const socket = await openTunnelSocket(dialer, { token: mallory.key });
  await socket.call('rpc/dispatcher', { action: 'run', far: 'true' });
  t.match(await last(), {
    username: 'mallory',
    address: /main/,
    action: 'rpc/dispatcher run',
    object: 'far',
    new: { commands: ['true'] },
  });
  await socket.close();
  await admin.call('sysadm/uplink', { action: 'remove', name: 'main' });
});

t.test('deckhand keys is on record too', async (t) => {
  await daemon.cli(['keys', 'add', 'ci', '--level', 'plan'], { env: { SUDO_USER: 'wendy' } });
  t.match(await last(), {
    username: 'wendy',
    address: 'this host',
    object: 'ci',
    new: { access_level: 'plan' },
  });
});

t.test('only admins read it, in pages and by filters', async (t) => {
  t.equal((await api.get('/api/audit/', { key: await api.keyFor('plan') })).status, 403);
  t.match((await api.get('/api/audit/?user=mallory')).body.error, /did you mean username/);
  const all = await entries('limit=1000');
  const [yesterday, tomorrow] = [-2, 2].map((days) =>
    new Date(Date.now() + days * 86_400_000).toISOString().slice(0, 10),
  );
  const filters = {
    '': () => true,
    'username=mallory': ({ username }) => username === 'mallory',
    'outcome=refused&kind=change': ({ outcome, kind }) => outcome === 'refused' && kind === 'change',
    'action=login&outcome=succeeded': ({ action, outcome }) => action === 'login' && outcome === 'succeeded',
    'search=BERGEN': (entry) => JSON.stringify(entry).includes('Bergen'),
    'search=%25': () => false,
    'machine_id=2': () => false,
    [`from=${yesterday}&to=${tomorrow}&machine_id=1`]: () => true,
    [`to=${yesterday}`]: () => false,
  };
  for (const [query, holds] of Object.entries(filters)) {
    const ids = [];
    for (let before = ''; before !== null;) {
      const { body } = await api.get(`/api/audit/?limit=7&${query}${before && `&before=${before}`}`);
      ids.push(...body.entries.map(({ id }) => id));
      before = body.next;
    }
    t.strictSame(
      ids,
      all.filter(holds).map(({ id }) => id),
      query,
    );
  }
});

t.test('a flood of refusals, or of small changes, pushes out no change of an admin', async (t) => {
  await daemon.sql`update audit_entries set at = at - interval '20 years' where id = 1`;
  const changes = await entries('limit=1000&outcome=succeeded&kind=change');
  const agent = new Agent({ keepAlive: true, maxSockets: 8 });
  const flood = (key) =>
    Promise.all(
      Array.from({ length: 130 }, (_, n) =>
        daemon.http('PUT', '/api/machines/', {
          agent,
          key,
          body: { name: `m${n}`.padEnd(200, 'x'), description: 'x'.repeat(600) },
        }),
      ),
    );
  for (const key of [await api.keyFor('audit'), null, await api.keyFor('plan')]) await flood(key);
  agent.destroy();

  const kept = await entries('limit=1000');
  t.strictSame(
    changes.filter(({ id }) => !kept.some((entry) => entry.id === id)).map(({ action }) => action),
    [],
  );
  const usage = await daemon.sql`
    select share, bytes, (select sum(size) from audit_entries e where e.share = u.share) as actual from audit_usage u`;
  const limits = { admin: 0.6, staff: 0.15, logins: 0.1, refused: 0.1, anonymous: 0.05 };
  for (const { share, bytes, actual } of usage)
    t.ok(bytes === actual && bytes <= limits[share] * 2 ** 20, share);
  for (const username of ['audit-user', 'plan-user']) {
    const count = kept.filter((entry) => entry.username === username).length;
    t.ok(count > 20 && count < 130, `${count} of ${username} are left`);
  }
});

t.test('entries wait out a table that is locked, an outage and a crash, and are stored once', async (t) => {
  const attempt = (name) => api.put('/api/users/', { username: name, access_level: 'none' }, asMallory);
  await daemon.sql.begin(async (sql) => {
    await sql`lock table audit_entries`;
    t.equal((await api.put('/api/machines/', { name: 'while-locked' })).status, 201);
    t.ok(await daemon.logged(/while-locked/));
  });
  t.equal((await entries('search=while-locked')).length, 1);

  const restore = await daemon.stopDatabase();
  t.equal((await api.put('/api/machines/', { name: 'while-down' })).status, 503);
  t.ok(await daemon.logged(/while-down.*"outcome":"failed"/));
  const spooled = await until(
    () => existsSync(spoolFile) && readFileSync(spoolFile, 'utf8').match(/.*while-down.*\n/)?.[0],
  );
  await restore();
  t.match(await entries('search=while-down'), [{ outcome: 'failed', reason: /database/ }]);

  await daemon.sql`alter table audit_usage rename to audit_usage_away`;
  await attempt('before-crash');
  await daemon.logged(/Cannot store the audit trail/);
  await daemon.kill();
  await daemon.sql`alter table audit_usage_away rename to audit_usage`;
  appendFileSync(spoolFile, `${spooled}{"share":"admin"}\n{"share":"adm`);
  await daemon.start();
  t.equal((await entries('search=before-crash')).length, 1);
  t.equal((await entries('search=while-down')).length, 1, 'one that was stored already');
  await until(() => !existsSync(spoolFile));
});
