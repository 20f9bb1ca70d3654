import { once } from 'node:events';
import { createServer } from 'node:net';
import { Duplex, PassThrough } from 'node:stream';
import { mock } from 'node:test';
import t from 'tap';
import { secureAsServer, tunnelContext } from '../../dist/platform/tunnel/handshake.js';
import { OriginalClientSocket } from '../../dist/servers/uplink/original-client-socket.js';
import { makeIdentity } from '../support/bridge.js';
import { startCappedDaemon } from '../support/capped.js';
import { HostileRelay } from '../support/hostile-relay.js';
import { addUplink } from '../support/tunnel.js';
import { until } from '../support/wait.js';

const MIB = 2 ** 20;
const [relay, daemon] = await Promise.all([
  HostileRelay.start(t),
  startCappedDaemon(t, { settings: { BRIDGE_STOCK_CLIENTS: true } }),
]);
const admin = await daemon.connect();
await addUplink(admin, 'main', relay);
const serverId = await until(() => relay.idOf('server'));

/** A stock client before its login, as a function from a request's text to the reply. */
function stockClient(t) {
  let answer;
  const id = relay.addPuppet(t, 'client', (_from, body) => answer(JSON.parse(body)));
  return (text) =>
    new Promise((resolve) => {
      answer = resolve;
      relay.deliver(id, serverId, text);
    });
}
const identify = (args = '') => JSON.stringify({ namespace: 'rpc', name: 'identify', id: 'id', args });

async function silentPort(t) {
  const server = createServer((socket) =>
    socket
      .on('error', () => {})
      .resume()
      .unref(),
  );
  await once(server.listen(0, '127.0.0.1'), 'listening');
  t.teardown(() => void server.close());
  return `wss://127.0.0.1:${server.address().port}`;
}

t.test('a link has 256 stock clients', async (t) => {
  const [first, ...others] = Array.from({ length: 256 }, () => stockClient(t));
  const replies = await Promise.all([first, ...others].map((ask) => ask(identify())));
  t.strictSame(new Set(replies.map(({ name }) => name)), new Set(['response']));
  t.match(await stockClient(t)(identify()), { id: 'id', args: { code: 503, detail: /256 stock clients/ } });
  t.match(await first(identify()), { name: 'response' });
});

t.test("a stock client's request has 1 MiB, counted in bytes", async (t) => {
  const ask = stockClient(t);
  const sized = (bytes) => identify('é'.repeat(1000)).padEnd(bytes - 1000);
  t.match(await ask(sized(MIB + 1)), { args: { code: 413, detail: `${MIB} bytes` } });
  t.match(await ask(sized(MIB)), { name: 'response' });
});

t.test('the largest reply to a stock client fits a frame, and one byte more is a 413', async (t) => {
  const LARGEST = 3 * MIB - 96;
  const bodies = [];
  const socket = new OriginalClientSocket(
    'client',
    (body) => bodies.push(body),
    () => ({ onMessage() {} }),
  );
  socket.receive(Buffer.from(identify()).toString('base64'));
  for (const size of [LARGEST, LARGEST + 1]) socket.send(identify().padEnd(size));
  const [largest, refusal] = bodies.map((body) => Buffer.from(body, 'base64').toString());
  t.equal(largest.length, LARGEST);
  t.ok(bodies[0].length + 65 <= 4 * MIB, 'with the longest id of a peer');
  t.match(JSON.parse(refusal), { id: 'id', args: { code: 413, detail: `over ${LARGEST} bytes` } });
});

t.test('the handshake of a tunnel has 20 s', async (t) => {
  const context = tunnelContext(await makeIdentity());
  const silent = Duplex.from({ readable: new PassThrough(), writable: new PassThrough() });
  mock.timers.enable({ apis: ['setTimeout'] });
  const handshake = secureAsServer(silent, context);
  mock.timers.tick(19_999);
  const endedEarly = silent.destroyed;
  mock.timers.tick(1);
  mock.timers.reset();
  await t.rejects(handshake, /timed out/);
  t.strictSame([endedEarly, silent.destroyed], [false, true]);
});

t.test('a daemon has 256 uplinks', async (t) => {
  const uplink = (args) => admin.call('sysadm/uplink', args);
  // They all dial ports that take the call and say nothing, which costs the least.
  const [seeded, last, extra] = await Promise.all([silentPort(t), silentPort(t), silentPort(t)]);
  await daemon.sql`
    insert into uplinks select machine_id, 'seed' || n, ${seeded} || '/' || n, pin
    from uplinks, generate_series(1, 254) n`;
  const add = (name, url) => uplink({ action: 'add', name, url, pin: relay.pin });
  await t.rejects(add('x'.repeat(65), last), { code: '400', detail: /1 to 64 letters/ });
  await add('x'.repeat(64), last);
  await t.rejects(add('extra', extra), { code: '409', detail: /at most 256 uplinks/ });
  t.equal((await uplink({ action: 'list' })).uplinks.length, 256);
});

t.test('afterwards', (t) => daemon.checkSurvived(t));
