import { randomBytes } from 'node:crypto';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import t from 'tap';
import { createClient, TUNNEL_LOGIN } from '../../../dist/clients/library/index.js';
import { makeIdentity, startBridge } from '../../support/bridge.js';
import { startDaemon } from '../../support/daemon.js';
import { addUplink, dialerFor, openTunnelSocket, registerKey, tunnelRequest } from '../../support/tunnel.js';
import { until } from '../../support/wait.js';

const [bridge, daemon, alice, bob] = await Promise.all([
  startBridge(t),
  startDaemon(t, { settings: { BRIDGE_ALERT_SECONDS: 1 } }),
  makeIdentity(),
  makeIdentity(),
]);
let admin = await daemon.connect();
const pin = await addUplink(admin, 'main', bridge);
await Promise.all([bridge.allow('alice', alice.bridgeKey), bridge.allow('bob', bob.bridgeKey)]);
await registerKey(admin, alice.tunnelPublicKey);
const dialer = dialerFor(t, bridge, pin, alice);

const uplink = (args) => admin.call('sysadm/uplink', args);
const statusOf = async (name) =>
  (await uplink({ action: 'list' })).uplinks.find((each) => each.name === name);
async function alertOf(name) {
  const { body } = await daemon.http('GET', '/api/alerts/');
  return Object.values(body).find((alert) =>
    JSON.stringify(alert).includes(`UplinkDownAlert?uplink=${name}`),
  );
}

t.test('each relayed socket has its own login, level and subscriptions', async (t) => {
  const { body: user } = await daemon.http('PUT', '/api/users/', {
    body: { username: 'eve', access_level: 'audit' },
  });
  const { body: audit } = await daemon.http('POST', `/api/users/${user.id}/keys`);
  const [runner, reader, guest] = await Promise.all(
    [daemon.key, audit.key, undefined].map((token) => openTunnelSocket(dialer, { token })),
  );
  const job = { action: 'run', greeting: 'echo hello' };
  t.match(await guest.request('rpc/dispatcher', job), { args: { code: 401 } });
  t.match(await reader.request('rpc/dispatcher', job), { args: { code: 403 } });
  await runner.subscribe('dispatcher');
  await runner.call('rpc/dispatcher', job);
  t.match(await runner.event('dispatcher', ({ state }) => state === 'finished'), { 'echo hello': /hello/ });
  t.same([...reader.events(), ...guest.events()], []);
  await Promise.all([runner, reader, guest].map((socket) => socket.close()));
});

t.test('the key that a tunnel has proved logs in without signing, and only there', async (t) => {
  const client = createClient({ dialer: dialerFor(t, bridge, pin, alice), ...TUNNEL_LOGIN });
  t.match(await client.call('sysadm/uplink', { action: 'list' }), { uplinks: [{ name: 'main' }] });
  client.close();
  const direct = createClient({ url: daemon.url, pin: daemon.pin, ...TUNNEL_LOGIN });
  await t.rejects(direct.token(), { status: 401 });
  direct.close();
});

t.test('/api and the event bus answer through the tunnel', async (t) => {
  const { key } = daemon;
  const bus = await openTunnelSocket(dialer, {
    path: '/socket/event_bus',
    headers: { authorization: `Bearer ${key}` },
  });
  t.equal((await tunnelRequest(dialer, 'GET', '/api/machines/')).status, 401);
  t.equal((await tunnelRequest(dialer, 'PUT', '/api/machines/', { key, body: { name: 'far' } })).status, 201);
  t.match(await bus.next(({ object }) => object?.name === 'far'), { type: 'Machine', new: true });
  await bus.close();

  const many = Array.from({ length: 40 }, () => tunnelRequest(dialer, 'GET', '/api/machines/', { key }));
  t.same(
    (await Promise.all(many)).map(({ status }) => status),
    Array(40).fill(200),
    'more than 32 wait their turn',
  );
});

t.test('a download of twice what the relay would hold arrives whole', async (t) => {
  const [file, text] = [join(daemon.folder, 'large'), randomBytes(8 * 1024 * 1024).toString('hex')];
  writeFileSync(file, text);
  const { body: job } = await daemon.http('POST', '/api/jobs/', { body: { commands: [`cat ${file}`] } });
  await until(async () => (await daemon.http('GET', `/api/jobs/${job.id}`)).body.state === 'finished');
  const { bytes } = await tunnelRequest(dialer, 'GET', `/api/jobs/${job.id}/log`, { key: daemon.key });
  t.ok(bytes.toString() === text);
});

t.test('registering and revoking a key take effect at once', async (t) => {
  await t.rejects(dialerFor(t, bridge, pin, bob, 300).dial(), /has not registered this client's key/);
  const waiting = openTunnelSocket(dialerFor(t, bridge, pin, bob), { token: daemon.key });
  await registerKey(admin, bob.tunnelPublicKey);
  const [socket, other] = [await waiting, await openTunnelSocket(dialer, { token: daemon.key })];
  await registerKey(admin, bob.tunnelPublicKey, 'revoke_ssl_cert');
  await socket.closed;
  await until(async () => (await statusOf('main')).clients === 1);
  t.match(await other.call('rpc/identify'), { type: 'server' });
});

t.test(
  'a bridge with another key is refused, which raises an alert until the uplink is removed',
  async (t) => {
    const second = await startBridge(t);
    await addUplink(admin, 'second', { url: second.url, pin: bridge.pin });
    t.match(JSON.stringify(await until(() => alertOf('second'))), second.pin);
    t.match(await statusOf('second'), { state: 'down', error: /not the pinned/ });
    const mistaken = dialerFor(t, { url: second.url, pin: bridge.pin }, pin, alice);
    await t.rejects(mistaken.dial(), { name: 'UntrustedServer' }, 'by a client too');
    await uplink({ action: 'remove', name: 'second' });
    t.notOk(await alertOf('second'));

    await addUplink(admin, 'second', second);
    await second.allow('alice', alice.bridgeKey);
    const socket = await openTunnelSocket(dialerFor(t, second, pin, alice), { token: daemon.key });
    t.match(await statusOf('main'), { state: 'up' }, 'both bridges serve at once');
    await uplink({ action: 'remove', name: 'second' });
    await socket.closed;
  },
);

t.test('an uplink that cannot be added changes nothing', async (t) => {
  const add = async (args) =>
    (await admin.request('sysadm/uplink', { action: 'add', pin, ...args })).args.code;
  t.equal(await add({ name: 'main', url: '127.0.0.1:1' }), 409);
  t.equal(await add({ name: 'again', url: bridge.url }), 409);
  t.equal(await add({ name: 'a b', url: '127.0.0.1:1' }), 400);
  t.equal(await add({ name: 'other', url: '127.0.0.1:1', pin: 'short' }), 400);
  await t.rejects(uplink({ action: 'remove', name: 'none' }), { code: 404 });
  t.match((await uplink({ action: 'list' })).uplinks, { length: 1, 0: { name: 'main', pin: bridge.pin } });
});

t.test('the alert of an outage outlasts a restart, and ends when the link is back', async (t) => {
  await bridge.kill();
  await until(() => alertOf('main'));
  await t.rejects(dialer.dial(), /Cannot reach the bridge wss:.*ECONNREFUSED/);
  const warnings = [];
  process.on('warning', ({ message }) => warnings.push(message));
  for (let tries = 0; tries < 12; tries++) await dialer.dial().catch(() => undefined);
  t.strictSame(warnings, [], 'failed dials leave no listeners on the old link');
  await daemon.restart();
  admin = await daemon.connect();
  t.ok(await alertOf('main'));
  await bridge.start();
  await until(async () => !(await alertOf('main')));
  t.equal((await tunnelRequest(dialer, 'GET', '/api/machines/', { key: daemon.key })).status, 200);
});

t.test('a dead link is noticed, and dialled again', async (t) => {
  await daemon.restart({ PING_SECONDS: 1 });
  admin = await daemon.connect();
  await until(async () => (await statusOf('main')).state === 'up');
  bridge.process.kill('SIGSTOP');
  t.match(await until(async () => (await statusOf('main')).error), /stopped answering/);
  bridge.process.kill('SIGCONT');
  await until(async () => (await statusOf('main')).state === 'up');
});
