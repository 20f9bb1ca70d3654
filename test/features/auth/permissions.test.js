// Generated from the running daemon's declarations, so a new action or route is tried without being named here.
import { Agent } from 'node:https';
import { join } from 'node:path';
import { setTimeout as delay } from 'node:timers/promises';
import t from 'tap';
import { apiClient } from '../../support/api.js';
import { startDaemon } from '../../support/daemon.js';
import { freebsdStandIns } from '../../support/freebsd.js';
import { addressOf } from '../../support/route-address.js';
import { awayFromShutdown } from '../../support/scratch-host.js';

const LEVELS = ['audit', 'shop', 'plan', 'admin'];
const RESTART = '/api/restart';

const { settings, env } = freebsdStandIns(t);
const daemon = await startDaemon(t, {
  main: join(import.meta.dirname, '../../support/declaring-main.js'),
  settings: { ...settings, BLACKLIST_AUTH_FAIL_LIMIT: 0, LOGIN_TIMEOUT_SECONDS: 600 },
  env,
  wrap: awayFromShutdown(),
});
const api = await apiClient(daemon);
const agent = new Agent({ keepAlive: true, timeout: 2000 });
const { actions } = await daemon.logged(/"msg":"Declared"/);
const routes = Object.entries(api.document.paths).flatMap(([path, methods]) =>
  Object.entries(methods).map(([method, { security }]) => ({
    path,
    method: method.toUpperCase(),
    level: security[0].bearer[0],
  })),
);

const holds = (held, needed) => LEVELS.indexOf(held) >= LEVELS.indexOf(needed);
const titleOf = ({ path, name, method }) => `${path} ${name ?? method}`;

/** An action that is let through gets no arguments, so most then end in a 400 or 404. None may fail inside. */
const verdictOf = (status) => ([401, 403, 500].includes(status) ? status : 'let through');

async function verdicts(declarations, attempt) {
  const found = {};
  for (const declared of declarations) found[titleOf(declared)] = verdictOf(await attempt(declared));
  return found;
}

const expected = (declarations, verdict) =>
  Object.fromEntries(declarations.map((declared) => [titleOf(declared), verdict(declared)]));

const overSocket =
  (socket) =>
  async ({ path, name }) => {
    const reply = await socket.request(path, { action: name });
    return reply.name === 'error' ? reply.args.code : 200;
  };
const overRest =
  (options) =>
  async ({ path, name }) =>
    (await daemon.http('PUT', `/${path}`, { agent, body: { action: name }, ...options })).status;
const overApi =
  (options) =>
  async ({ path, method }) =>
    (await daemon.http(method, addressOf(path), { agent, ...options })).status;

t.test('the declarations give nothing on the host to anyone below admin', async (t) => {
  const open = actions.filter(({ level, path }) => level !== 'admin' && !path.endsWith('/settings'));
  t.same(open.filter(({ writes }) => writes).map(titleOf), []);
  // By name too, since an action could be declared as harmless by mistake.
  const reading =
    /^(list[\w-]*|sysctllist|getsysctl|read_?logs|issetup|datasets|settings|key|systemmanager|\w+info|memorystats|cpu\w+|checkupdates|pkg_(search|audit|check_upgrade|install_verify))$/;
  t.same(open.filter(({ name }) => !reading.test(name)).map(titleOf), []);

  const changes = routes.filter(({ method, level }) => method !== 'GET' && level !== 'admin');
  const shared = /^\/api\/(alerts|inventory|inventory_items|machines|event_bus)\/|\/dry_run$/;
  t.same(changes.filter(({ path }) => !shared.test(path)).map(titleOf), []);
  t.match(
    actions.find(({ name }) => name === 'run'),
    { path: 'rpc/dispatcher', level: 'admin' },
  );
});

t.test('with no login, nothing works while an admin is in', async (t) => {
  const { token } = await daemon.connect();
  const calls = [...actions, { path: 'rpc/query', name: '' }, { path: 'events/subscribe', name: '' }];
  const refusals = (declarations) => expected(declarations, () => 401);

  const socket = await daemon.connect({ login: false });
  t.strictSame(await verdicts(calls, overSocket(socket)), refusals(calls), 'a new socket');
  for (const guess of ['', ' ', token.slice(0, -1), `${token} `, '__proto__', '*', null, true, [], {}]) {
    const { name } = await socket.request('rpc/auth_token', { token: guess });
    t.equal(name, 'error', `${JSON.stringify(guess)?.replace(token.slice(0, -1), '…')} is no token`);
  }
  t.strictSame(await verdicts(calls, overSocket(socket)), refusals(calls), 'after failed logins');

  const former = await daemon.connect();
  former.send({ namespace: 'rpc', name: 'auth_clear', id: 'out', args: '' });
  t.strictSame(await verdicts(calls, overSocket(former)), refusals(calls), 'after logging out');

  const headers = {
    none: {},
    empty: { authorization: 'Bearer ' },
    ended: { authorization: `Bearer ${former.token}` },
  };
  for (const [kind, header] of Object.entries(headers)) {
    const options = { key: null, headers: header };
    t.strictSame(await verdicts(calls, overRest(options)), refusals(calls), `REST, token: ${kind}`);
    t.strictSame(await verdicts(routes, overApi(options)), refusals(routes), `/api, token: ${kind}`);
  }
});

for (const level of LEVELS) {
  t.test(`${level} gets what is declared for it, and no more`, async (t) => {
    const key = await api.keyFor(level);
    const socket = await daemon.connect({ key });
    const verdict = (declared) => (holds(level, declared.level) ? 'let through' : 403);
    const tried = routes.filter(({ path }) => level !== 'admin' || path !== RESTART);

    const [bySocket, byRest, byApi] = await Promise.all([
      verdicts(actions, overSocket(socket)),
      verdicts(actions, overRest({ key })),
      verdicts(tried, overApi({ key })),
    ]);
    t.strictSame(bySocket, expected(actions, verdict), `${actions.length} actions on a socket`);
    t.strictSame(byRest, expected(actions, verdict), 'and over REST');
    t.strictSame(byApi, expected(tried, verdict), `${tried.length} routes of /api`);

    const rights = {};
    for (const { path, writes } of actions.filter((action) => holds(level, action.level))) {
      if (writes || !rights[path]) rights[path] = writes ? 'read/write' : 'read';
    }
    t.strictSame(await socket.call('rpc/query'), rights, 'rpc/query tells the same');
  });
}

t.test('a token that has expired is no login', async (t) => {
  await daemon.restart({ SESSION_SECONDS: 1 });
  const socket = await daemon.connect();
  // Asking whether it has expired would be a use.
  await delay(1100);
  await t.rejects(socket.call('rpc/query'), { code: 401, detail: /lapsed/ });
  t.equal((await daemon.http('GET', '/api/', { key: socket.token })).status, 401);
});
