import t from 'tap';
import { answerChallenge } from '../../../dist/platform/net/key-challenge.js';
import { publicKeyOf } from '../../../dist/platform/net/public-key.js';
import { BridgePeer } from '../../support/bridge-peer.js';
import { makeKey, startBridge } from '../../support/bridge.js';
import { until } from '../../support/wait.js';

const [key, strangeKey] = await Promise.all([makeKey(), makeKey()]);

t.test('logins and messages', async (t) => {
  const settings = { MAX_ANONYMOUS_SOCKETS: 3, BLACKLIST_AUTH_FAIL_LIMIT: 2 };
  const bridge = await startBridge(t, settings);
  await bridge.allow('peers', key);
  const open = (t, localAddress) => BridgePeer.open(t, bridge.url, { localAddress });
  const join = (t) => BridgePeer.join(t, bridge.url, { role: 'server', key, checksums: [] });

  t.test('only a fresh answer by an allowed key logs in, in at most three tries', async (t) => {
    const [peer, other] = [await open(t), await open(t)];
    const refused = { name: 'error', args: { code: 401 } };
    t.match(await peer.call('rpc', 'auth', { username: 'root', password: '' }), refused);
    t.match(await peer.logIn(strangeKey), refused);
    t.match(await peer.logIn(strangeKey, { md5_key: publicKeyOf(key).checksum }), refused);
    const { args } = await other.call('rpc', 'auth_ssl');
    const proof = { encrypted_string: answerChallenge(args.test_string, key) };
    await peer.call('rpc', 'auth_ssl');
    t.match(await peer.call('rpc', 'auth_ssl', proof), refused, "the answer to another socket's challenge");
    t.match(await other.call('rpc', 'auth_ssl', proof), { name: 'response', args: [String, 300] });
    peer.socket.send(JSON.stringify({ namespace: 'rpc', name: 'auth_ssl', id: 'fourth', args: proof }));
    t.match(await peer.closed, { code: 1008, reason: /3 tries/ });
  });

  t.test('failures lock an address out, until a key is allowed', async (t) => {
    const logIn = async (...args) => {
      const peer = await open(t, '127.0.0.2');
      const reply = await peer.logIn(...args);
      peer.socket.close();
      await peer.closed;
      return reply.args.code ?? 200;
    };
    const named = { md5_key: publicKeyOf(strangeKey).checksum };
    t.same(
      [await logIn(strangeKey, named), await logIn(strangeKey, named), await logIn(key)],
      [401, 401, 200],
    );
    t.same([await logIn(strangeKey), await logIn(strangeKey), await logIn(key)], [401, 401, 429]);
    await bridge.allow('late', strangeKey);
    t.equal(await logIn(strangeKey), 200);
  });

  t.test('an address has only so many sockets that have not logged in', async (t) => {
    const guests = [await open(t, '127.0.0.3'), await open(t, '127.0.0.3'), await open(t, '127.0.0.3')];
    await t.rejects(open(t, '127.0.0.3'), /429/);
    await t.resolves(open(t, '127.0.0.4'));
    await guests[0].logIn(key);
    await t.resolves(open(t, '127.0.0.3'));
  });

  t.test('before a login, messages are small and few', async (t) => {
    const [large, chatty] = [await open(t), await open(t)];
    large.socket.send('x'.repeat(16 * 1024 + 1));
    t.equal((await large.closed).code, 1009);
    for (let count = 0; count < 33; count++) chatty.socket.send('{');
    t.equal((await chatty.closed).code, 1008);
    t.match(chatty.errors(), Array(32).fill({ code: 400 }));
  });

  t.test('after it, lists of keys are bounded', async (t) => {
    const [peer, large] = [await join(t), await join(t)];
    const checksums = Array.from({ length: 10_001 }, (_, n) => String(n).padStart(24, '0'));
    for (const list of [checksums.slice(1), checksums, ['x'.repeat(65)], [null], 'a'])
      await peer.setChecksums(list);
    t.same(
      peer.errors().map(({ code }) => code),
      [413, 400, 400, 400],
    );
    for (let count = 0; count <= 200; count++) peer.answer('bridge_request_list_keys', { md5_keys: [] });
    t.match(await peer.closed, { code: 1008, reason: /too often/ });
    large.socket.send('{'.padEnd(512 * 1024 + 1));
    t.equal((await large.closed).code, 1009);
  });
});

t.test('deadlines and room', async (t) => {
  const bridge = await startBridge(t, { PING_SECONDS: 1, LOGIN_TIMEOUT_SECONDS: 3, BRIDGE_MAX_PEERS: 4 });
  await bridge.allow('peers', key);
  const join = (role, checksum, options) =>
    BridgePeer.join(t, bridge.url, { role, key, checksums: [checksum], ...options });
  const client = await join('client', 'a');
  const stuck = await join('server', 'a');
  const [stuckId] = await client.sees(1);
  const dead = await join('server', 'a', { autoPong: false });
  await client.sees(2);
  const guest = await BridgePeer.open(t, bridge.url);
  await t.rejects(BridgePeer.open(t, bridge.url), /503/, 'a fifth peer finds no room');

  // It still sends, so only its not reading gives it away.
  stuck.socket.pause();
  const chatter = setInterval(() => stuck.answer('none', ''), 100);
  t.teardown(() => clearInterval(chatter));
  while (client.errors().length === 0) {
    await client.send(stuckId, 'x'.repeat(1024 * 1024));
    await client.call('rpc', 'identify');
  }

  t.match(await guest.closed, { code: 1008, reason: /No login/ });
  t.match(await dead.closed, { code: 1013, reason: /pings/ });
  t.same(await client.sees(0), [], 'the client is told of both');
  await until(() => bridge.log.some(({ reason }) => /Too slow/.test(reason)));
});
