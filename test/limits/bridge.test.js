// The limits of one peer of a relay are tried in test/bridge/relay.
import t from 'tap';
import { PeerAuth } from '../../dist/servers/relay/peer-auth.js';
import { BridgePeer } from '../support/bridge-peer.js';
import { makeKey, startBridge } from '../support/bridge.js';
import { until } from '../support/wait.js';

const MIB = 2 ** 20;
const settings = { LOGIN_TIMEOUT_SECONDS: 600, PING_SECONDS: 600 };
const [bridge, key] = await Promise.all([
  startBridge(t, settings, ['env', 'NODE_OPTIONS=--max-old-space-size=256']),
  makeKey(),
]);
await bridge.allow('peers', key);
const open = (t) => BridgePeer.open(t, bridge.url);
const join = (t, role, ...checksums) => BridgePeer.join(t, bridge.url, { role, key, checksums });

for (const [when, limit, connect] of [
  ['before', 16 * 1024, open],
  ['after', MIB / 2, (t) => join(t, 'client')],
]) {
  t.test(`a message ${when} the login has ${limit} bytes`, async (t) => {
    const peer = await connect(t);
    const message = JSON.stringify({ namespace: 'rpc', name: 'identify', id: 'large' });
    peer.socket.send(message.padEnd(limit));
    t.match(await until(() => peer.messages.find(({ id }) => id === 'large')), { name: 'response' });
    peer.socket.send(message.padEnd(limit + 1));
    t.match(await peer.closed, { code: 1009, reason: `at most ${limit} bytes` });
  });
}

t.test('a peer changes its checksums 100 times between two pings', async (t) => {
  const peer = await join(t, 'server', 'first');
  const change = (checksum) => peer.answer('bridge_request_list_keys', { md5_keys: [checksum] });
  for (let count = 2; count <= 100; count++) change(String(count).padEnd(64));
  await peer.flush();
  t.strictSame(peer.errors(), []);
  change('last');
  t.match(await peer.closed, { code: 1008, reason: /more than 100 times/ });
});

t.test('64 MiB wait for a server, however many send them', async (t) => {
  const server = await join(t, 'server', 'a');
  // Each stays under its own 8 MiB, and together they also fill the buffers of the kernel.
  const clients = await Promise.all(Array.from({ length: 16 }, () => join(t, 'client', 'a')));
  const [serverId] = await clients[0].sees(1);
  const body = 'x'.repeat(MIB - serverId.length - 1);
  await server.sees(clients.length);
  server.socket.pause();
  let [passed, refusal] = [-1, undefined];
  while (refusal === undefined) {
    const client = clients[++passed % clients.length];
    await client.send(serverId, body);
    await client.call('rpc', 'identify');
    [refusal] = client.errors();
  }
  t.match(refusal, { code: 429, peer: serverId, detail: /Too much is waiting/ });
  t.ok(passed >= 64 && passed < 8 * clients.length, `${passed} MiB were taken`);

  // The bridge has to answer the first of these, and the second shows that it has dealt with it.
  const [clientId] = server.list;
  const answer = server.call('rpc', 'identify');
  await server.send(clientId, 'still here');
  const hasEnded = () => clients[0].list.length === 0;
  await until(() => hasEnded() || clients.some(({ frames }) => frames.length > 0));
  t.notOk(hasEnded(), 'the server stays');
  server.socket.resume();
  await answer;
  t.equal(server.frames.length, passed, 'all but the refused frame arrive');
});

// At the gate alone, since 2,000 handshakes take longer than the rest of this folder.
t.test('2,000 sockets have yet to log in, from any addresses', async (t) => {
  const gate = new PeerAuth({ MAX_ANONYMOUS_SOCKETS: 100 });
  for (let guest = 0; guest < 2000; guest++) {
    const address = `127.0.1.${guest % 20}`;
    gate.checkRoom(address);
    gate.countGuest(address, 1);
  }
  t.throws(() => gate.checkRoom('127.0.2.1'), { status: 503, message: /2000 sockets have yet to log in/ });
  gate.countGuest('127.0.1.0', -1);
  t.doesNotThrow(() => gate.checkRoom('127.0.2.1'));
});
