import { dirname, join } from 'node:path';
import { createClient } from 'deckhand';
import t from 'tap';
import { MAX_ARRAY_BYTES } from '../../../dist/platform/net/json-arrays.js';
import { makeIdentity, startBridge } from '../../support/bridge.js';
import { startDaemon } from '../../support/daemon.js';
import { onEachEngine } from '../../support/engines.js';
import { logSnapshots, numbered, snapshotSeen } from '../../support/lpreserver.js';
import { releasedMain, withoutReleased } from '../../support/released.js';
import { addUplink, dialerFor, openTunnelSocket, registerKey } from '../../support/tunnel.js';
import { until } from '../../support/wait.js';

const TOPICS = ['life-preserver'];
const daemon = await startDaemon(t, { engine: 'node' });

/** The frames that a test socket has left unparsed, since they are no objects. */
const arraysOf = (socket) => socket.messages.filter((message) => message[0] === '[');
const unpacked = (socket) => arraysOf(socket).flatMap((frame) => JSON.parse(frame));
const subscribe = (socket, args) => socket.call('events/subscribe', { topics: TOPICS, batch: true, ...args });

async function checkBatches(t, socket, expected) {
  await until(() => unpacked(socket).length >= expected.length);
  const frames = arraysOf(socket);
  t.equal(JSON.stringify(unpacked(socket)), JSON.stringify(expected), 'the same messages');
  t.ok(frames.length > 1 && frames.length < expected.length / 4, 'in few frames');
  t.ok(Math.max(...frames.map((frame) => Buffer.byteLength(frame))) <= MAX_ARRAY_BYTES, 'of bounded size');
  t.same(socket.events(), [], 'and none outside an array');
}

async function checkBurst(t, connect) {
  const [plain, live, resumed] = [await connect(), await connect(), await connect()];
  const reply = await plain.subscribe(TOPICS);
  t.same(Object.keys(reply), ['subscribe', 'seq']);
  t.match(await subscribe(live), { subscribe: TOPICS, batch: true });
  const datasets = numbered(`tänk-${reply.seq}`, 500);
  logSnapshots(daemon, datasets);
  await snapshotSeen(plain, datasets.at(-1));
  const expected = plain.messages.filter(({ name }) => name === 'life_preserver');
  t.equal(expected.length, datasets.length);
  await checkBatches(t, live, expected);
  await subscribe(resumed, { since: reply.seq });
  await checkBatches(t, resumed, expected);

  logSnapshots(daemon, ['alone']);
  for (const socket of [live, resumed]) {
    const frame = await socket.next((message) => String(message).includes('"alone"'));
    t.equal(JSON.parse(frame).length, 1, 'one event waits for no other');
  }
}

async function checkBus(t, connect) {
  const { seq } = (await daemon.http('GET', '/api/event_bus/')).body;
  const headers = { authorization: `Bearer ${daemon.key}` };
  const open = (query) =>
    connect({ path: `/socket/event_bus?types=InventoryPoint&since=${seq}&${query}`, headers });
  const [plain, live] = [await open('batch=0'), await open('batch=1')];
  const names = numbered(`shelf-${seq}`, 5);
  for (const name of names) await daemon.http('PUT', '/api/inventory/', { body: { name } });
  await plain.next(({ object }) => object?.name === names.at(-1));
  const resumed = await open('batch=1');
  for (const socket of [live, resumed]) {
    await until(() => unpacked(socket).length >= names.length);
    t.strictSame(unpacked(socket), plain.messages);
  }
  t.equal(resumed.messages.length, 1);
  live.send('ping');
  await live.next((message) => message === 'pong');
}

await onEachEngine(t, daemon, 'arrays hold the same events, live and on resume', async (t) => {
  await checkBurst(t, () => daemon.connect());
  await checkBus(t, (options) => daemon.connect({ login: false, ...options }));
});

t.test('and through a bridge', async (t) => {
  const [bridge, identity, admin] = await Promise.all([startBridge(t), makeIdentity(), daemon.connect()]);
  const pin = await addUplink(admin, 'main', bridge);
  await bridge.allow('client', identity.bridgeKey);
  await registerKey(admin, identity.tunnelPublicKey);
  const dialer = dialerFor(t, bridge, pin, identity);
  await checkBurst(t, () => openTunnelSocket(dialer, { token: daemon.key }));
  await checkBus(t, (options) => openTunnelSocket(dialer, options));
});

t.test('the choice is the socket’s, until it is changed', async (t) => {
  const socket = await daemon.connect();
  for (const batch of ['true', 1, null])
    await t.rejects(subscribe(socket, { batch }), { code: 400, detail: /batch must be true or false/ });
  await subscribe(socket);
  t.match(await socket.subscribe('system-state'), { batch: true });
  await until(() => unpacked(socket).some(({ name }) => name === 'system_state'), 'the current state');
  t.same(socket.events(), []);

  t.notOk('batch' in (await subscribe(socket, { batch: false })));
  logSnapshots(daemon, ['single']);
  await snapshotSeen(socket, 'single');
  await subscribe(socket);
  await socket.call('events/unsubscribe', [...TOPICS, 'system-state']);
  t.notOk('batch' in (await socket.subscribe(TOPICS)));
});

/** A client sees each event alone, and can stop in the middle of a burst and go on from there. */
async function checkLibrary(t, create, server) {
  const client = create({ url: server.url, pin: server.pin, key: server.key });
  t.teardown(() => client.close());
  const [datasets, seen, names] = [numbered('library', 200), [], []];
  const first = await client.watch(TOPICS, ({ args }) => seen.push(args.dataset) === 7 && first.close());
  await client.watchModels(({ object }) => names.push(object.name), { types: ['InventoryPoint'] });
  logSnapshots(server, datasets);
  await first.ended;
  t.equal(seen.length, 7);
  await client.watch(TOPICS, ({ args }) => seen.push(args.dataset), { since: first.seq });
  const { name } = await client.api('PUT', '/api/inventory/', { name: `shelf-${first.seq}` });
  await until(() => seen.includes(datasets.at(-1)) && names.length > 0);
  t.equal(seen.join(), datasets.join());
  t.same(names, [name]);
}

t.test('the library unpacks them', (t) => checkLibrary(t, createClient, daemon));

t.test('either end may be the released one', { skip: withoutReleased }, async (t) => {
  const main = await releasedMain();
  await checkLibrary(t, createClient, await startDaemon(t, { main }));
  const released = await import(join(dirname(main), 'client/index.js'));
  await checkLibrary(t, released.createClient, daemon);
});
