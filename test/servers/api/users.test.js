import { createHash } from 'node:crypto';
import { rmSync, statSync } from 'node:fs';
import { join } from 'node:path';
import t from 'tap';
import { apiClient } from '../../support/api.js';
import { startDaemon } from '../../support/daemon.js';
import { until } from '../../support/wait.js';

const daemon = await startDaemon(t);
const api = await apiClient(daemon);
const whoIs = async (key) => (await api.get('/api/', { key })).body.user;
const keys = (...args) => daemon.cli(['keys', ...args]);

t.test('a key is shown once, and only its hash is kept', async (t) => {
  const { status, body: user } = await api.put('/api/users/', { username: 'Zoë' });
  t.strictSame([status, user], [201, { id: user.id, username: 'Zoë', access_level: 'audit' }]);
  const { body: made } = await api.post(`/api/users/${user.id}/keys`, { name: 'laptop' });
  t.strictSame(Object.keys(made), ['id', 'key']);
  t.strictSame(await whoIs(made.key), { access_level: 'audit', username: 'Zoë' });

  const listed = await api.get(`/api/users/${user.id}/keys`);
  t.match(listed.body, { [made.id]: { user_id: user.id, name: 'laptop' } });
  const [{ hash }] = await daemon.sql`select hash from api_keys where id = ${made.id}`;
  t.equal(hash, createHash('sha256').update(made.key).digest('hex'));
  const told = JSON.stringify([listed.body, daemon.log, await daemon.sql`select data from events`]);
  t.notOk(told.includes(made.key) || told.includes(hash));
});

t.test('bad users are refused by field', async (t) => {
  const put = (body) => api.put('/api/users/', body);
  t.match(await put({ username: 'admin' }), { status: 409, body: { field: 'username' } });
  t.match(await put({ username: 'two\nlines' }), { status: 400, body: { field: 'username' } });
  t.match(await put({ username: 'x'.repeat(101) }), { status: 400, body: { field: 'username' } });
  t.match(await put({ username: 'x', access_level: 'root' }), {
    status: 400,
    body: { field: 'access_level' },
  });
  t.equal((await api.post('/api/users/999/keys')).status, 404);

  const { id } = await api.addUser('hoarder', 'audit');
  await daemon.sql`insert into api_keys (user_id, hash) select ${id}, n from generate_series(2, 1000) n`;
  t.match(await api.post(`/api/users/${id}/keys`), { status: 409, body: { error: /1000 keys/ } });
  await api.delete(`/api/users/${id}`);
});

t.test('revoking a key, or changing or deleting its user, ends its sockets at once', async (t) => {
  const ways = {
    revoked: [({ id, keyId }) => api.delete(`/api/users/${id}/keys/${keyId}`), undefined],
    deleted: [({ id }) => api.delete(`/api/users/${id}`), undefined],
    demoted: [({ id }) => api.patch(`/api/users/${id}`, { access_level: 'shop' }), 'shop'],
  };
  for (const [name, [change, levelAfter]] of Object.entries(ways)) {
    const user = await api.addUser(name, 'admin');
    const [bus, sysadm] = [await api.bus({ key: user.key }), await daemon.connect({ key: user.key })];
    const { ticket } = (await api.post('/api/event_bus/ticket', undefined, { key: user.key })).body;
    await change(user);
    t.equal((await whoIs(user.key))?.access_level, levelAfter, name);
    t.equal(await whoIs(sysadm.token), undefined);
    t.strictSame([(await bus.closed).code, (await sysadm.closed).code], [1008, 1008]);
    await t.rejects(api.bus({ key: null, ticket }), /401/);
    await api.delete(`/api/users/${user.id}`);
  }
  const other = await api.addUser('other', 'audit');
  t.equal((await api.delete(`/api/users/1/keys/${other.keyId}`)).status, 404, "another user's key");
});

t.test('the last admin cannot be removed', async (t) => {
  const refusal = { status: 409, body: { error: /last admin/ } };
  t.match(await api.delete('/api/users/1'), refusal);
  t.match(await api.patch('/api/users/1', { access_level: 'plan' }), refusal);

  const second = await api.addUser('second', 'admin');
  const demote = (id, key) => api.patch(`/api/users/${id}`, { access_level: 'audit' }, { key });
  await Promise.all([demote(1, daemon.key), demote(second.id, second.key)]);
  t.equal((await daemon.sql`select from users where access_level = 'admin'`).count, 1, 'not by two at once');
});

t.test('deckhand keys adds, lists and revokes beside a running daemon', async (t) => {
  const added = await keys('add', 'grafana', '--level', 'shop', '--name', 'dashboards');
  t.match(added, { exitCode: 0, stdout: /^dh_[\w-]{43}$/ });
  t.strictSame(await until(() => whoIs(added.stdout)), { access_level: 'shop', username: 'grafana' });
  const bus = await api.bus({ key: added.stdout });

  const { stdout: table } = await keys('list');
  const [, id] = /^(\d+) +grafana +shop +\d{4}-\d\d-\d\d \d\d:\d\d +dashboards$/m.exec(table);
  t.notOk(table.includes(added.stdout));
  t.strictSame(JSON.parse((await keys('revoke', id, '--json')).stdout), { revoked: Number(id) });
  t.equal((await bus.closed).code, 1008);
  t.equal(await whoIs(added.stdout), undefined);

  t.match(await keys('add', 'nobody'), { exitCode: 1, stderr: /no user "nobody"\. Give --level/ });
  t.match(await keys('add', 'nobody', '--level', 'root'), {
    exitCode: 2,
    stderr: /audit, shop, plan, admin/,
  });
});

t.test('deckhand keys recover replaces a lost admin key, with the daemon stopped', async (t) => {
  const [lost, file] = [daemon.key, join(daemon.stateDir, 'admin.key')];
  await daemon.sql`update users set access_level = 'audit'`;
  await daemon.stop();
  rmSync(file);
  t.match(await keys('recover'), { exitCode: 0, stdout: file });
  t.equal(statSync(file).mode & 0o777, 0o600);
  t.equal(daemon.postgresPid, undefined, 'the database is stopped again');
  await daemon.start();
  t.strictSame(await whoIs(daemon.key), { access_level: 'admin', username: 'admin' });
  t.equal(await whoIs(lost), undefined);
});
