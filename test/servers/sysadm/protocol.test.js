import { hostname } from 'node:os';
import t from 'tap';
import { ENGINES, startDaemon } from '../../support/daemon.js';
import { datasetsSeen, logSnapshots, snapshotSeen } from '../../support/lpreserver.js';

const nested = (depth) => '['.repeat(depth) + ']'.repeat(depth);
const identifyWith = (args) => `{"namespace":"rpc","name":"identify","id":"raw","args":${args}}`;

async function logins(t, daemon) {
  const socket = await daemon.connect({ login: false });
  t.same(await socket.request('rpc/identify'), {
    namespace: 'rpc',
    name: 'response',
    id: 'request-1',
    args: { type: 'server', hostname: hostname() },
  });
  for (const path of ['rpc/query', 'rpc/dispatcher', 'events/subscribe', 'no/such'])
    t.match((await socket.request(path, 'dispatcher')).args, { code: 401, message: 'Unauthorized' }, path);
  for (const token of ['', ' ', 'x', `${daemon.key}x`, daemon.key.slice(0, -1)])
    t.equal((await socket.request('rpc/auth_token', { token })).args.code, 401);

  const [login, query] = await Promise.all([
    socket.call('rpc/auth_token', { token: daemon.key }),
    socket.call('rpc/query'),
  ]);
  t.match(login, [/^\S{20,}$/, 300]);
  t.not(login[0], daemon.key, 'a session token stands in for the key');
  t.equal(query['rpc/dispatcher'], 'read/write', 'a request right behind a login waits for it');

  const second = await daemon.connect({ key: login[0] });
  const before = socket.messages.length;
  socket.send({ namespace: 'rpc', name: 'auth_clear', id: 'clear', args: '' });
  t.equal((await socket.request('rpc/query')).args.code, 401);
  t.equal(socket.messages.length, before + 1, 'auth_clear gets no reply');
  t.equal((await second.closed).code, 1008, "and ends the token's other sockets");

  const demoted = await daemon.connect();
  const [, behind] = await Promise.all([
    demoted.request('rpc/auth_token', { token: 'wrong' }),
    demoted.request('rpc/query'),
  ]);
  t.equal(behind.args.code, 401, 'a failed login ends the one before it');
}

async function subscriptions(t, daemon) {
  const socket = await daemon.connect();
  t.match(await socket.subscribe(['life_preserver', 'system-state']), {
    subscribe: ['life_preserver', 'system-state'],
    seq: Number,
  });
  t.match(await socket.event('system_state'), { hostname: hostname(), zpools: Object });
  await socket.subscribe('life-preserver');
  logSnapshots(daemon, ['tank/once']);
  await snapshotSeen(socket, 'tank/once');
  t.same(await socket.call('events/unsubscribe', 'life-preserver'), { unsubscribe: ['life-preserver'] });

  const witness = await daemon.connect();
  await witness.subscribe('life-preserver');
  logSnapshots(daemon, ['tank/unwanted']);
  await snapshotSeen(witness, 'tank/unwanted');
  await socket.call('rpc/identify');
  t.same(datasetsSeen(socket), ['tank/once'], 'subscribing twice gives one event, and unsubscribing none');

  for (const args of ['weather', '__proto__', '', [], [7], { topics: null }])
    t.match((await socket.request('events/subscribe', args)).args, {
      code: 400,
      detail: 'dispatcher, life-preserver, system-state',
    });
  for (const since of [-1, 1.5, '3', null])
    await t.rejects(socket.subscribe('dispatcher', since), { code: 400, detail: /^since must be/ });
}

async function dialects(t, daemon) {
  const documented = await daemon.connect();
  const byOrigin = await daemon.connect({ origin: 'sysadm-client' });
  const byId = await daemon.connect({ login: false });
  byId.send({ namespace: 'rpc', name: 'identify', id: 'sysadm_client_identify', args: '' });
  await byId.call('rpc/auth_token', { token: daemon.key });
  for (const socket of [documented, byOrigin, byId]) await socket.subscribe('life-preserver');
  logSnapshots(daemon, ['tank/dialect']);

  const nextEvent = (socket) => socket.next(({ args }) => args.dataset === 'tank/dialect');
  const event = await nextEvent(documented);
  t.hasStrict(event, { name: 'life_preserver', id: 'none', args: { priority: '1/Information' } });
  t.hasStrict(await documented.request('sysadm/none'), { namespace: 'sysadm', args: { code: 400 } });
  for (const socket of [byOrigin, byId]) {
    t.strictSame(await nextEvent(socket), {
      namespace: 'events',
      name: 'life-preserver',
      id: '',
      args: { ...event.args, priority: '1 - Information' },
    });
    t.hasStrict(await socket.request('sysadm/none'), { namespace: 'error', args: { code: '400' } });
  }
}

async function badInput(t, daemon) {
  const socket = await daemon.connect();
  for (const [text, code, detail] of [
    ['', 400, 'not valid JSON'],
    ['{"namespace":"rpc",', 400, 'not valid JSON'],
    ['null', 400, 'must be a JSON object'],
    ['[]', 400, 'must be a JSON object'],
    ['{"namespace":7,"name":"query"}', 400, 'namespace must be a string'],
    ['{"namespace":"rpc"}', 400, 'name must be a string'],
    ['{"namespace":"rpc","name":"query","id":{}}', 400, 'id must be'],
    ['{"namespace":"rpc","name":"query","id":1e999}', 400, 'id must be a number'],
    [`{"namespace":"rpc","name":"query","id":"${'x'.repeat(1025)}"}`, 400, 'at most 1024'],
    ['{"namespace":"__proto__","name":"constructor"}', 400, '__proto__/constructor'],
    ['{"namespace":"rpc","name":"dispatcher","args":{"action":"__proto__"}}', 400, /run.*list.*kill/],
    ['{"namespace":"rpc","name":"dispatcher","args":[1]}', 400, 'action'],
    [identifyWith(nested(64)), 400, 'deeper than 64'],
    [identifyWith(nested(400_000)), 400, 'deeper than 64'],
    [identifyWith('""').padEnd(2 ** 20 + 1), 413, 'larger than 1048576'],
  ]) {
    socket.send(text);
    t.match((await socket.next(({ name }) => name === 'error')).args, { code, detail }, text.slice(0, 60));
  }
  for (const text of [identifyWith(nested(63)), identifyWith('""').padEnd(2 ** 20)]) {
    socket.send(text);
    t.equal((await socket.next(({ id }) => id === 'raw')).name, 'response', 'just within the limits');
  }
  socket.send('{"password": "hunter2" oops}');
  t.notMatch(JSON.stringify(await socket.next(({ name }) => name === 'error')), 'hunter2');
  t.ok((await socket.call('rpc/query'))['rpc/dispatcher'], 'the socket is still logged in');

  socket.send('x'.repeat(4 * 2 ** 20 + 1));
  t.ok([1006, 1009].includes((await socket.closed).code), 'a frame over 4 MiB cuts the link');
}

async function burst(t, daemon) {
  const socket = await daemon.connect();
  const ids = Array.from({ length: 5000 }, (_, index) => String(index).padEnd(1024));
  const before = socket.messages.length;
  for (const id of ids) socket.send({ namespace: 'rpc', name: 'identify', id });
  await socket.next(({ id }) => id === ids.at(-1));
  t.equal(socket.messages.length - before, ids.length, '5 MB of requests in a row are all answered');
}

async function rest(t, daemon) {
  const call = (path, options, method = 'PUT') => daemon.http(method, path, options);
  t.match(await call('/rpc/identify', { key: null }), { status: 200, body: { args: { type: 'server' } } });
  for (const method of ['PUT', 'POST'])
    t.match(await call('/rpc/dispatcher', { body: { action: 'list' } }, method), {
      status: 200,
      body: { args: { jobs: {} } },
    });
  for (const [status, path, options, method] of [
    [401, '/rpc/query', { key: null }],
    [401, '/rpc/query', { key: 'wrong' }],
    [405, '/rpc/query', {}, 'GET'],
    [400, '/rpc/query', { body: '{' }],
    [400, '/rpc/query', { body: nested(65) }],
    [413, '/rpc/query', { body: ' '.repeat(2 ** 20 + 1) }],
    [400, '/sysadm/none', {}],
    [400, '/events/subscribe', { body: ['dispatcher'] }],
    [403, '/rpc/query', { headers: { 'sec-fetch-site': 'cross-site' } }],
  ])
    t.match(await call(path, options, method), { status, body: { args: { code: status, detail: String } } });

  const [token] = (await call('/rpc/auth_token', { key: null, body: { token: daemon.key } })).body.args;
  t.equal((await call('/rpc/query', { key: token })).status, 200);
  await call('/rpc/auth_clear', { key: token });
  t.equal((await call('/rpc/query', { key: token })).status, 401);
  t.equal((await daemon.http('PUT', '/rpc/query', { port: new URL(daemon.urls[1]).port })).status, 200);
}

async function timeLimits(t, daemon) {
  await daemon.restart({
    LOGIN_TIMEOUT_SECONDS: 3,
    IDLE_TIMEOUT_SECONDS: 3,
    PING_SECONDS: 1,
    MAX_ANONYMOUS_SOCKETS: 1,
    DIALECT: 'stock',
  });
  const [listener, deaf] = [await daemon.connect(), await daemon.connect({ autoPong: false })];
  for (const socket of [listener, deaf]) await socket.subscribe('dispatcher');
  const [idle, anonymous] = [await daemon.connect(), await daemon.connect({ login: false })];
  await t.rejects(daemon.connect({ login: false }), /429/, 'too many that have not logged in');

  t.same(await anonymous.closed, { code: 1008, reason: 'No login in time' });
  t.same(await idle.closed, { code: 1008, reason: 'Idle for too long' });
  t.equal((await deaf.closed).code, 1006, 'a subscriber that answers no ping is cut');
  t.equal((await listener.request('no/such')).namespace, 'error', 'one that does stays, in the set dialect');
  await daemon.stop();
  t.equal((await listener.closed).code, 1001);
}

for (const { engine, skip } of ENGINES) {
  t.test(`on the ${engine} engine`, { skip }, async (t) => {
    const daemon = await startDaemon(t, { engine, settings: { PORT_REST: 0, BLACKLIST_AUTH_FAIL_LIMIT: 0 } });
    t.ok(await daemon.logged(new RegExp(`Using the ${engine} engine: \\w+`)));
    for (const check of [logins, subscriptions, dialects, badInput, burst, rest, timeLimits])
      await t.test(check.name, (t) => check(t, daemon));
  });
}
