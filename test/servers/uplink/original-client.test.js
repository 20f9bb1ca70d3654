import t from 'tap';
import { BridgePeer } from '../../support/bridge-peer.js';
import { makeKey, startBridge } from '../../support/bridge.js';
import { startDaemon } from '../../support/daemon.js';
import { createSslKey } from '../../support/ssl-keys.js';
import { addUplink, registerKey } from '../../support/tunnel.js';
import { until } from '../../support/wait.js';

const [bridge, daemon, bridgeKey] = await Promise.all([
  startBridge(t),
  startDaemon(t, { settings: { BRIDGE_STOCK_CLIENTS: true } }),
  makeKey(),
]);
const [sslKey, strangeKey] = [createSslKey(), createSslKey()];
const admin = await daemon.connect();
await Promise.all([
  addUplink(admin, 'main', bridge),
  bridge.allow('client', bridgeKey),
  registerKey(admin, sslKey.key),
]);

/** Speaks as the stock client library does: JSON until it has a challenge, and then base64. */
async function stockClient(t) {
  const peer = await BridgePeer.join(t, bridge.url, {
    role: 'client',
    key: bridgeKey,
    checksums: [sslKey.checksum],
  });
  const [serverId] = await peer.sees(1);
  let [usesBase64, read] = [false, 0];
  const next = async () => {
    const { body } = await until(() => peer.frames[read]);
    read += 1;
    return JSON.parse(usesBase64 ? Buffer.from(body, 'base64').toString() : body);
  };
  const request = async (path, args = '') => {
    const [namespace, name] = path.split('/');
    const text = JSON.stringify({ namespace, name, id: 'id', args });
    await peer.send(serverId, usesBase64 ? Buffer.from(text).toString('base64') : text);
    return next();
  };
  const logIn = async (key) => {
    usesBase64 = false;
    const { args } = await request('rpc/auth_ssl', { md5_key: sslKey.checksum });
    t.same(Object.keys(args), ['test_string']);
    usesBase64 = true;
    return request('rpc/auth_ssl', { encrypted_string: key.answer(Buffer.from(args.test_string, 'base64')) });
  };
  return { peer, next, request, logIn };
}

t.test('a stock client logs in with its key, runs a job and gets its events', async (t) => {
  const [client, other] = [await stockClient(t), await stockClient(t)];
  t.match(await client.request('rpc/identify'), { args: { type: 'server', hostname: String } });
  t.match(await client.logIn(strangeKey), { name: 'error', args: { code: '401' } });
  t.match(await client.logIn(sslKey), { name: 'response', args: [String, 300] });
  t.match(await other.request('rpc/query'), { args: { code: '401' } }, 'the login is not shared');

  await client.request('events/subscribe', 'dispatcher');
  const received = [await client.request('rpc/dispatcher', { action: 'run', job: 'echo grüß' })];
  while (received.at(-1).args.state !== 'finished') received.push(await client.next());
  t.match(received.at(-1), { id: '', name: 'dispatcher', args: { 'echo grüß': /grüß/ } });
  t.equal(other.peer.frames.length, 1);
});

t.test('no password or token is taken where the bridge can read it', async (t) => {
  const client = await stockClient(t);
  t.match(await client.request('rpc/auth_token', { token: daemon.key }), { args: { code: 403 } });
  t.match(await client.request('RPC/Auth_Token', { token: daemon.key }), { args: { code: 403 } });
  t.match(await client.request('rpc/auth', { username: 'root', password: '' }), { args: { code: 403 } });
  t.match(
    await client.logIn({ answer: () => '' }),
    { args: { code: '401' } },
    'nor a key that is only named',
  );
  t.match(await client.request('rpc/query', 'x'.repeat(1024 * 1024)), { args: { code: 413 } });
  t.match(await client.request('rpc/query'), { args: { code: '401' } });
});

t.test('without the setting, a stock client is told why it gets nowhere', async (t) => {
  await daemon.restart({ BRIDGE_STOCK_CLIENTS: undefined });
  const client = await stockClient(t);
  const reply = await client.request('rpc/auth_ssl', { md5_key: sslKey.checksum });
  t.match(reply, { id: 'id', name: 'error', args: { code: 403, detail: /BRIDGE_STOCK_CLIENTS/ } });
});
