import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { hostname } from 'node:os';
import { join } from 'node:path';
import { connect, createSecureContext } from 'node:tls';
import t from 'tap';
import { parseTunnelFrame } from '../../../dist/platform/tunnel/frames.js';
import { secureAsServer, tunnelContext } from '../../../dist/platform/tunnel/handshake.js';
import { PeerStreams } from '../../../dist/platform/tunnel/streams.js';
import { makeIdentity } from '../../support/bridge.js';
import { startDaemon } from '../../support/daemon.js';
import { HostileRelay } from '../../support/hostile-relay.js';
import { addUplink, dialerFor, openTunnelSocket, registerKey } from '../../support/tunnel.js';
import { until } from '../../support/wait.js';

const [relay, daemon, alice, mallory] = await Promise.all([
  HostileRelay.start(t),
  startDaemon(t),
  makeIdentity(),
  makeIdentity(),
]);
const admin = await daemon.connect();
await registerKey(admin, alice.tunnelPublicKey);
const pin = await addUplink(admin, 'hostile', relay);
const dialer = dialerFor(t, relay, pin, alice);
const serverId = await until(() => relay.idOf('server'));
await admin.subscribe('dispatcher');

const secret = randomUUID();
const marker = join(daemon.folder, 'marker');
const forbiddenJob = {
  namespace: 'rpc',
  name: 'dispatcher',
  id: 'x',
  args: { action: 'run', bad: `touch ${marker}` },
};
const isData = ({ body }) => body.startsWith('~data ');
const bytesOf = ({ body }) => Buffer.from(parseTunnelFrame(body).payload, 'base64');
const withBytes = ({ body }, bytes) => `~data ${parseTunnelFrame(body).stream} ${bytes.toString('base64')}`;
const passAll = relay.tamper;
t.afterEach(() => (relay.tamper = passAll));

/** The relay as a client of the server. */
function puppetClient(t) {
  const bodies = [];
  const send = (body, sent) => {
    relay.deliver(id, serverId, body);
    sent?.();
  };
  const streams = new PeerStreams(send);
  const id = relay.addPuppet(t, 'client', (from, body) => {
    bodies.push(body);
    if (body.startsWith('~')) streams.receive(parseTunnelFrame(body));
  });
  return { bodies, send, streams };
}

t.test('a relay that records learns nothing of a session', async (t) => {
  const socket = await openTunnelSocket(dialer, { token: daemon.key });
  await socket.subscribe('dispatcher');
  await socket.call('rpc/dispatcher', { action: 'run', honest: `echo ${secret}` });
  t.match(JSON.stringify(await socket.event('dispatcher', ({ state }) => state === 'finished')), secret);
  await socket.close();

  const decoded = Buffer.concat(relay.frames.filter(isData).map(bytesOf)).toString('latin1');
  t.ok(decoded.length > 2000);
  for (const word of [secret, daemon.key, 'dispatcher', 'auth_token', 'websocket', `"${hostname()}"`]) {
    t.notOk(
      decoded.includes(word) || relay.heard.join().includes(word),
      word === daemon.key ? 'the key' : word,
    );
  }
});

t.test('a recorded session cannot be replayed', async (t) => {
  const recorded = relay.frames.filter(({ to, body }) => to === serverId && !body.startsWith('~close'));
  const puppet = puppetClient(t);
  for (const { body } of recorded) puppet.send(body);
  await until(() => puppet.bodies.some((body) => body.startsWith('~close')));
  t.ok(await daemon.logged(/Refused a tunnel/));
});

t.test('any change to a live session ends it', async (t) => {
  const flip = (bytes) => bytes.map((byte, index) => (index === bytes.length - 20 ? byte ^ 1 : byte));
  const plainRecord = (text) => Buffer.concat([Buffer.from([23, 3, 3, 0, text.length]), Buffer.from(text)]);
  const earlier = () => relay.frames.filter((frame) => frame.to === serverId && isData(frame)).at(-2);
  const changes = {
    'a flipped bit': (frame) => [withBytes(frame, flip(bytesOf(frame)))],
    'a repeated frame': (frame) => [earlier().body, frame.body],
    'an inserted command': (frame) => [
      withBytes(frame, plainRecord(JSON.stringify(forbiddenJob))),
      frame.body,
    ],
    'a dropped frame': () => {
      relay.tamper = passAll;
      return [];
    },
  };
  for (const [name, change] of Object.entries(changes)) {
    const socket = await openTunnelSocket(dialer, { token: daemon.key });
    relay.tamper = (frame) => (frame.to === serverId && isData(frame) ? change(frame) : [frame.body]);
    const sentBefore = relay.frames.length;
    socket.send(forbiddenJob);
    await until(() => relay.frames.slice(sentBefore).some(isData));
    socket.send(forbiddenJob);
    t.equal((await socket.closed).code, 1006, name);
    relay.tamper = passAll;
  }

  const socket = await openTunnelSocket(dialer, { token: daemon.key });
  relay.tamper = (frame) => [
    frame.from === serverId && isData(frame) ? changes['a flipped bit'](frame)[0] : frame.body,
  ];
  await t.rejects(socket.call('rpc/identify'), /closed with 1006/, 'a changed reply is not believed');
});

t.test('the relay cannot pass for a client, even with a stolen API key', async (t) => {
  const puppet = puppetClient(t);
  const body = JSON.stringify(forbiddenJob.args);
  const headers = `Host: x\r\nAuthorization: Bearer ${daemon.key}\r\nContent-Length: ${body.length}`;
  const request = `PUT /rpc/dispatcher HTTP/1.1\r\n${headers}\r\n\r\n${body}`;
  const tries = {
    'its own key': { secureContext: tunnelContext(mallory) },
    'no key': {},
    'an older TLS': { secureContext: createSecureContext({ ...alice.tunnel, maxVersion: 'TLSv1.2' }) },
  };
  for (const [index, [name, options]] of Object.entries(tries).entries()) {
    const stream = puppet.streams.add(index);
    puppet.send(`~open ${index} `);
    const socket = connect({ ...options, socket: stream, rejectUnauthorized: false, allowHalfOpen: false });
    let answer = '';
    socket.on('data', (chunk) => (answer += chunk)).write(request);
    await once(socket, 'end').catch(() => {});
    t.equal(answer, '', name);
  }

  puppet.send('~open 9 ');
  puppet.send(`~data 9 ${Buffer.from(request).toString('base64')}`);
  await until(() => puppet.bodies.includes('~close 9 '));
  const login = { namespace: 'rpc', name: 'auth_token', id: 'x', args: { token: daemon.key } };
  for (const text of [login, forbiddenJob].map((message) => JSON.stringify(message))) {
    puppet.send(Buffer.from(text).toString('base64'));
    puppet.send(text);
  }
  const replies = () =>
    puppet.bodies.filter((reply) => reply.startsWith('{')).map((reply) => JSON.parse(reply));
  await until(() => replies().length === 2);
  t.match(replies(), [{ args: { code: 403 } }, { args: { code: 403 } }], 'nor as a stock client');
});

t.test("the relay cannot have a client sign the server's challenge", async (t) => {
  const direct = await daemon.connect({ login: false });
  relay.challenge = (await direct.call('rpc/auth_ssl')).test_string;
  (await dialerFor(t, relay, pin, alice).dial()).destroy();
  const { proof } = relay.peers.get(relay.idOf('client'));
  t.match(await direct.request('rpc/auth_ssl', { encrypted_string: proof }), { args: { code: 401 } });
});

t.test('the relay cannot pass for the server, nor keep a client from it by trying', async (t) => {
  let [handshakes, overheard] = [0, ''];
  const clients = new Map();
  const id = relay.addPuppet(t, 'server', (from, body) => {
    const send = (reply, sent) => {
      relay.deliver(id, from, reply);
      sent?.();
    };
    if (!clients.has(from)) clients.set(from, new PeerStreams(send));
    const frame = parseTunnelFrame(body);
    if (frame.kind === 'find') return send('~here 0 ');
    if (frame.kind !== 'open') return clients.get(from).receive(frame);
    handshakes += 1;
    secureAsServer(clients.get(from).add(frame.stream), tunnelContext(mallory)).then(
      (socket) => socket.on('data', (chunk) => (overheard += chunk)),
      () => {},
    );
  });

  relay.tamper = ({ to, body }) => (to === serverId ? [] : [body]);
  const misled = dialerFor(t, relay, pin, alice, 1000);
  // On a busy machine, a try may run out before it has seen the certificate.
  await until(() => misled.dial().then(t.fail, ({ message }) => message.includes('not the pinned')));
  const handshakesBefore = handshakes;
  relay.tamper = passAll;
  const socket = await openTunnelSocket(dialerFor(t, relay, pin, alice), { token: daemon.key });
  t.match(await socket.call('rpc/identify'), { type: 'server' });
  t.ok(handshakes > handshakesBefore, 'the impostor was tried beside the server');
  t.equal(overheard, '');
});

t.test('the relay gets only so many streams and handshakes', async (t) => {
  const puppets = Array.from({ length: 9 }, () => puppetClient(t));
  for (const puppet of puppets) {
    for (let stream = 1; stream <= 33; stream++) puppet.send(`~open ${stream} `);
  }
  await until(() => puppets[8].bodies.length === 33);
  t.same(
    puppets.slice(0, 8).map(({ bodies }) => bodies),
    Array(8).fill(['~close 33 ']),
  );
});

t.test('after all of that, only the honest command has run', async (t) => {
  await admin.call('rpc/dispatcher', { action: 'run', last: 'true' });
  await admin.event('dispatcher', (job) => job.process_id === 'last' && job.state === 'finished');
  const started = admin.events('dispatcher').filter(({ state }) => state === 'pending');
  t.same(
    started.map((job) => job.process_id),
    ['honest', 'last'],
  );
  t.notOk(existsSync(marker));
});
