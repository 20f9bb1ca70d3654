import t from 'tap';
import { MAX_KEYS_PER_HOST, MAX_KEYS_PER_OWNER } from '../../../../dist/features/auth/ssl/key-rows.js';
import { apiClient } from '../../../support/api.js';
import { startDaemon } from '../../../support/daemon.js';
import { keyLogin, keySettings, levelOf } from '../../../support/logins.js';
import { createSslKey } from '../../../support/ssl-keys.js';

const daemon = await startDaemon(t);
const api = await apiClient(daemon);
let admin = await daemon.connect();
const [adminKey, userKey, spareKey] = [createSslKey(), createSslKey(), createSslKey()];
const register = (socket, key, args) =>
  keySettings(socket, 'register_ssl_cert', { pub_key: key.encoded, ...args });
const revoke = (socket, key, args) =>
  keySettings(socket, 'revoke_ssl_cert', { pub_key: key.encoded, ...args });

t.test('a key logs in once it is registered', async (t) => {
  t.equal((await keyLogin(daemon, adminKey)).code, 401);
  t.same(await register(admin, adminKey, { nickname: 'laptop', email: 'ops@example.org' }), {});
  const login = await keyLogin(daemon, adminKey);
  t.equal(login.args[1], 300);
  t.equal(await levelOf(daemon, login), 'admin');
  t.equal((await keyLogin(daemon, spareKey)).code, 401);
});

t.test('both paths and both spellings list it', async (t) => {
  const info = /^Nickname: laptop\nEmail: ops@example.org\nDate Registered: \d{4}-\d\d-\d\dT\d\d:\d\d:\d\dZ$/;
  for (const path of ['rpc/settings', 'sysadm/settings']) {
    for (const action of ['list_ssl_certs', 'list_ssl_certificates']) {
      t.match(await keySettings(admin, action, {}, path), { admin: { [adminKey.encoded]: info } });
    }
    t.same(await keySettings(admin, 'list_ssl_checksums', {}, path), { md5_keys: [adminKey.checksum] });
  }
});

t.test('a challenge serves once, on its own connection', async (t) => {
  const [one, other] = [await daemon.connect({ login: false }), await daemon.connect({ login: false })];
  const answer = { encrypted_string: adminKey.answer((await one.call('rpc/auth_ssl')).test_string) };
  await t.rejects(other.call('rpc/auth_ssl', answer), { code: 401 });
  await other.call('rpc/auth_ssl');
  await t.rejects(other.call('rpc/auth_ssl', answer), { code: 401 });
  await one.call('rpc/auth_ssl', answer);
  await t.rejects(one.call('rpc/auth_ssl', answer), { code: 401 });
  await t.rejects(one.call('rpc/query'), { code: 401 }, 'and the failure logs the socket out');
  await one.call('rpc/auth_ssl');
  await t.rejects(one.call('rpc/auth_ssl', { encrypted_string: '' }), { code: 401 });
  t.match((await daemon.http('PUT', '/rpc/auth_ssl')).body.args, { code: 400, detail: /needs a WebSocket/ });
});

t.test('a client that names its key gets the challenge in base64', async (t) => {
  const socket = await daemon.connect({ login: false });
  const reply = await socket.call('rpc/auth_ssl', { md5_key: adminKey.checksum });
  t.same(Object.keys(reply), ['test_string']);
  const encrypted_string = adminKey.answer(Buffer.from(reply.test_string, 'base64').toString());
  t.equal((await socket.call('rpc/auth_ssl', { encrypted_string }))[1], 300);
});

t.test("users manage their own keys, and admins anyone's", async (t) => {
  const { key } = await api.addUser('__proto__', 'audit');
  const user = await daemon.connect({ key });
  await keySettings(user, 'register_ssl_certificate', { pub_key: userKey.pem }, 'sysadm/settings');
  t.same(Object.keys(await keySettings(user, 'list_ssl_certs')), ['__proto__']);
  t.same(Object.keys(await keySettings(admin, 'list_ssl_certs')), ['admin', '__proto__']);
  await t.rejects(register(user, spareKey, { user: 'admin' }), { code: 403 });
  await t.rejects(register(user, adminKey), { code: 409 });
  await t.rejects(revoke(user, adminKey, { user: 'admin' }), { code: 403 });
  await t.rejects(revoke(user, adminKey), { code: 404 });

  await register(admin, spareKey, { user: '__proto__' });
  const [own, given] = [await keyLogin(daemon, userKey), await keyLogin(daemon, spareKey)];
  t.equal(await levelOf(daemon, given), 'audit');
  await keySettings(user, 'revoke_ssl_certificate', { md5_key: spareKey.checksum });
  t.equal((await given.socket.closed).code, 1008, 'revoking ends its sockets');
  t.equal((await api.get('/api/', { key: given.token })).status, 401);
  await register(user, userKey, { nickname: 'renamed' });
  t.ok(await own.socket.call('rpc/query'), 'a new label ends nothing');
  await revoke(admin, userKey, { user: '__proto__' });
  t.equal((await keyLogin(daemon, userKey)).code, 401);
});

t.test('a key follows its user down, and goes with the user', async (t) => {
  const { id, key } = await api.addUser('pat', 'admin');
  await register(await daemon.connect({ key }), userKey);
  const before = await keyLogin(daemon, userKey);
  await api.patch(`/api/users/${id}`, { access_level: 'shop' });
  t.equal((await api.get('/api/', { key: before.token })).status, 401);
  const after = await keyLogin(daemon, userKey);
  t.equal(await levelOf(daemon, after), 'shop');
  await api.delete(`/api/users/${id}`);
  t.equal((await after.socket.closed).code, 1008);
  t.equal((await keyLogin(daemon, userKey)).code, 401);
  t.same(await keySettings(admin, 'list_ssl_checksums'), { md5_keys: [adminKey.checksum] });
});

t.test('bad input is named', async (t) => {
  const refuses = (args, detail) => t.rejects(register(admin, spareKey, args), { code: 400, detail });
  await refuses({ pub_key: 'rubbish' }, /Expected an RSA public key/);
  await refuses({ pub_key: undefined }, /pub_key: is required/);
  await refuses({ nickname: 'two\nlines' }, /nickname: expected one line/);
  await refuses({ email: 'x'.repeat(257) }, /email/);
  await t.rejects(register(admin, spareKey, { user: 'nobody at all' }), { code: 404 });
  await t.rejects(keySettings(admin, 'revoke_ssl_cert'), { code: 400, detail: /pub_key/ });
});

t.test('a user and a host hold only so many keys', async (t) => {
  const fill = (count, account) => daemon.sql`
    insert into ssl_keys (machine_id, checksum, pem, user_id, account, account_uid, nickname, email)
    select machine_id, 'filler ' || n, pem, ${account ? null : daemon.sql`user_id`}, ${account}, ${account && 1}, '', ''
    from ssl_keys, generate_series(2, ${count}) as n`;
  const empty = () => daemon.sql`delete from ssl_keys where checksum like 'filler %'`;
  await fill(MAX_KEYS_PER_OWNER, null);
  await t.rejects(register(admin, spareKey), { code: 409, detail: /user already has 100 keys/ });
  await empty();
  await fill(MAX_KEYS_PER_HOST, 'other');
  await t.rejects(register(admin, spareKey), { code: 409, detail: /host already has 2000 keys/ });
  await empty();
});

t.test('keys outlast a restart, and work while the store is down', async (t) => {
  await daemon.restart();
  admin = await daemon.connect();
  const resume = await daemon.stopDatabase();
  await t.rejects(register(admin, spareKey), { code: 503 });
  t.equal((await keyLogin(daemon, adminKey)).code, 200);
  await resume();
  await register(admin, spareKey);
  t.equal((await keyLogin(daemon, spareKey)).code, 200);
});
