import t from 'tap';
import { BridgePeer } from '../../support/bridge-peer.js';
import { makeKey, startBridge } from '../../support/bridge.js';
import { ENGINES } from '../../support/daemon.js';
import { until } from '../../support/wait.js';

const key = await makeKey();
const MIB = 1024 * 1024;

for (const { engine, skip } of ENGINES) {
  t.test(`the relay on ${engine}`, { skip }, async (t) => {
    const bridge = await startBridge(t, { ENGINE: engine });
    await bridge.allow('peers', key);
    const join = (t, role, ...checksums) => BridgePeer.join(t, bridge.url, { role, key, checksums });

    t.test('the handshake is that of the stock bridge', async (t) => {
      const peer = await join(t, 'client', 'a');
      const asked = (id) => peer.messages.find((message) => message.id === id);
      t.match(peer.messages[0], { id: 'sysadm_bridge_request_ident', namespace: 'rpc', name: 'identify' });
      t.match(asked('bridge_request_list_keys'), {
        name: 'settings',
        args: { action: 'list_ssl_checksums' },
      });
      t.match(await peer.call('rpc', 'identify'), { name: 'response', args: { type: 'bridge' } });
      t.match(await peer.call('events', 'subscribe', 'system-state'), { name: 'response' });
      t.match(await peer.call('rpc', 'query'), { name: 'response' });
      t.match(await peer.call('rpc', 'dispatcher', { action: 'list' }), {
        name: 'error',
        args: { code: 404 },
      });
    });

    t.test('each change of a list brings the whole list, to those it concerns', async (t) => {
      const [server, bystander] = [await join(t, 'server', 'b', 'c'), await join(t, 'server', 'other')];
      const first = await join(t, 'client', 'b');
      const [firstId] = await server.sees(1);
      const second = await join(t, 'client', 'c');
      const [, secondId] = await server.sees(2);
      t.same(await first.sees(1), await second.sees(1), 'clients see the server and not each other');

      first.socket.terminate();
      await server.sees(1);
      await server.setChecksums(['b']);
      await Promise.all([server.sees(0), second.sees(0), bystander.flush()]);
      t.same(server.lists, [[firstId], [firstId, secondId], [secondId], []]);
      t.same(
        server.messages.findLast(({ name }) => name === 'bridge'),
        {
          id: '',
          namespace: 'events',
          name: 'bridge',
          args: { available_connections: [] },
        },
      );
      t.same(bystander.lists, []);
    });

    t.test('frames pass only between peers that see each other, under the true sender', async (t) => {
      const [server, client] = [await join(t, 'server', 'd'), await join(t, 'client', 'd')];
      const [[clientId], [serverId]] = [await server.sees(1), await client.sees(1)];
      const [neighbor, stranger] = [await join(t, 'client', 'd'), await join(t, 'client', 'e')];
      const guest = await BridgePeer.open(t, bridge.url);
      guest.answer('sysadm_bridge_request_ident', { type: 'client' });
      await guest.setChecksums(['d']);
      const [, neighbourId] = await server.sees(2);

      await Promise.all([
        stranger.send(serverId, 'x'),
        guest.send(serverId, 'x'),
        neighbor.send(clientId, 'x'),
      ]);
      await neighbor.send(serverId, `${clientId}\nfrom the client`);
      await Promise.all([stranger, guest, neighbor].map((peer) => peer.flush()));
      await server.send(clientId, 'grüß\ndich');
      await Promise.all([server.flush(), until(() => client.frames.length > 0)]);

      t.same(server.frames, [{ from: neighbourId, body: `${clientId}\nfrom the client` }]);
      t.same(client.frames, [{ from: serverId, body: 'grüß\ndich' }]);
      t.match(
        [stranger, guest, neighbor].flatMap((peer) => peer.errors()),
        [{ code: 404, peer: serverId }, { code: 401 }, { code: 404, peer: clientId }],
      );

      neighbor.answer('sysadm_bridge_request_ident', { type: 'server' });
      await neighbor.flush();
      t.same(neighbor.list, [serverId], 'a peer cannot change sides');
    });

    t.test('a slow client is cut off, and the others go on', async (t) => {
      const [server, slow] = [await join(t, 'server', 'f'), await join(t, 'client', 'f')];
      const [slowId] = await server.sees(1);
      const quick = await join(t, 'client', 'f');
      const [, quickId] = await server.sees(2);
      slow.socket.pause();
      let sent = 0;
      while (server.list.includes(slowId)) {
        await server.send(slowId, 'x'.repeat(MIB));
        await server.send(quickId, String(sent++));
        await server.call('rpc', 'identify');
      }
      await until(() => quick.frames.length === sent);
      t.ok(sent > 8, 'not before 8 MiB were waiting');
      t.same(
        quick.frames.map(({ body }) => Number(body)),
        [...Array(sent).keys()],
      );
      slow.socket.resume();
      t.equal((await slow.closed).code, 1013);
    });

    t.test('a client that floods a server is refused, and the server keeps its other clients', async (t) => {
      const server = await join(t, 'server', 'g');
      const [flooder, other] = [await join(t, 'client', 'g'), await join(t, 'client', 'g')];
      const [serverId] = await flooder.sees(1);
      server.socket.pause();
      let sent = 0;
      for (; flooder.errors().length === 0; sent++) {
        await flooder.send(serverId, 'x'.repeat(MIB));
        await flooder.call('rpc', 'identify');
      }
      await other.send(serverId, 'still here');
      server.socket.resume();
      await until(() => server.frames.at(-1)?.body === 'still here');
      t.match(flooder.errors(), [{ code: 429, peer: serverId }]);
      t.equal(server.frames.length, sent, 'all but the refused frame arrived');
    });

    t.test('a frame of 4 MiB passes, and one byte more ends the sender', async (t) => {
      const [server, client] = [await join(t, 'server', 'h'), await join(t, 'client', 'h')];
      const [serverId] = await client.sees(1);
      const largest = 'x'.repeat(4 * MIB - serverId.length - 1);
      await client.send(serverId, largest);
      await until(() => server.frames.length === 1);
      void client.send(serverId, `${largest}x`);
      await Promise.all([client.closed, server.sees(0)]);
      t.same(
        server.frames.map(({ body }) => body.length),
        [largest.length],
      );
    });
  });
}
