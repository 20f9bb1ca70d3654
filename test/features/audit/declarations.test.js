// Generated from the running daemon's declarations, so a new route or action is tried without being named here.
import { Agent } from 'node:https';
import { join } from 'node:path';
import t from 'tap';
import { apiClient } from '../../support/api.js';
import { startDaemon } from '../../support/daemon.js';
import { freebsdStandIns } from '../../support/freebsd.js';
import { addressOf } from '../../support/route-address.js';
import { awayFromShutdown } from '../../support/scratch-host.js';
import { until } from '../../support/wait.js';

/** They are no GET, but change nothing. Any other route that leaves no entry fails this test. */
const ONLY_READING = /\/(dry_run|preview)$|^\/api\/event_bus\/ticket$/;
const SECRET = 'hunter2-hunter2';

const { settings, env } = freebsdStandIns(t);
const daemon = await startDaemon(t, {
  main: join(import.meta.dirname, '../../support/declaring-main.js'),
  settings: { ...settings, BLACKLIST_AUTH_FAIL_LIMIT: 0, LOGIN_TIMEOUT_SECONDS: 600 },
  env,
  wrap: awayFromShutdown(),
});
const api = await apiClient(daemon);
const SECRET_FIELDS = {
  password: SECRET,
  url: `${daemon.url}/${SECRET}`,
  env: { NAME: SECRET },
  stdin: SECRET,
};
const agent = new Agent({ keepAlive: true, timeout: 2000 });
const actions = (await daemon.logged(/"msg":"Declared"/)).actions;
const routes = Object.entries(api.document.paths).flatMap(([path, methods]) =>
  Object.keys(methods).map((method) => ({ path, method: method.toUpperCase() })),
);
const changing = {
  routes: routes.filter(({ method, path }) => method !== 'GET' && !ONLY_READING.test(path)),
  actions: actions.filter(({ writes }) => writes),
};

const titleOf = ({ path, name, method }) => (method ? `${method} ${path}` : `${path} ${name}`);
const outcomeOf = (status) =>
  status < 400 ? 'succeeded' : [424, 500, 503].includes(status) ? 'failed' : 'refused';

// No request has what it needs, so few do anything.
const overSocket =
  (socket, fields) =>
  async ({ path, name }) => {
    const reply = await socket.request(path, { action: name, ...fields });
    return reply.name === 'error' ? reply.args.code : 200;
  };
const overRest =
  (key, fields) =>
  async ({ path, name }) =>
    (await daemon.http('PUT', `/${path}`, { agent, key, body: { action: name, ...fields } })).status;
const overApi =
  (key, body) =>
  async ({ path, method }) =>
    (await daemon.http(method, addressOf(path), { agent, key, body })).status;

/** Resolves to the entries that the attempts left, and to those that they should have. */
async function trace(declarations, attempt, username) {
  const newest = async (limit) => (await api.get(`/api/audit/?limit=${limit}`)).body.entries;
  const [{ id: start }] = await newest(1);
  const linesBefore = daemon.log.length;
  const expected = [];
  for (const declared of declarations)
    expected.push([titleOf(declared), username, outcomeOf(await attempt(declared))]);
  const entries = (await newest(1000)).filter(({ id, kind }) => id > start && kind === 'change').reverse();
  const logged = () => daemon.log.slice(linesBefore).filter(({ msg }) => msg.startsWith('Audit: '));
  const lines = await until(() => logged().length >= entries.length && logged());
  return {
    expected,
    stored: entries.map(({ action, username, outcome }) => [action, username, outcome]),
    logged: lines.map(({ action, user = null, outcome }) => [action, user, outcome]),
  };
}

const callers = { admin: daemon.key, 'audit-user': await api.keyFor('audit'), nobody: null };

for (const [name, key] of Object.entries(callers)) {
  t.test(`each change by ${name} leaves one entry and one line`, async (t) => {
    const socket = await daemon.connect(key ? { key } : { login: false });
    const tried = changing.routes.filter(({ path }) => name !== 'admin' || path !== '/api/restart');
    const ways = {
      '/api': [tried, overApi(key)],
      socket: [changing.actions, overSocket(socket)],
      REST: [changing.actions, overRest(key)],
    };
    for (const [way, [declarations, attempt]] of Object.entries(ways)) {
      const { expected, stored, logged } = await trace(declarations, attempt, key && name);
      t.ok(declarations.length > 20);
      t.strictSame(stored, expected, `${declarations.length} over ${way}`);
      t.strictSame(logged, expected, 'and in the log');
    }
  });
}

t.test('what only reads leaves none', async (t) => {
  const key = callers['audit-user'];
  const reading = routes.filter((route) => !changing.routes.includes(route));
  t.strictSame((await trace(reading, overApi(key))).stored, []);
  const queries = actions.filter(({ writes }) => !writes);
  t.strictSame((await trace(queries, overRest(key))).stored, []);
});

t.test('no route or action records a secret that is sent to it', async (t) => {
  for (const key of Object.values(callers)) {
    const body = { ...SECRET_FIELDS, new_field: SECRET };
    for (const route of changing.routes.filter(({ path }) => path !== '/api/restart'))
      await overApi(key, body)(route);
    for (const action of changing.actions) await overRest(key, SECRET_FIELDS)(action);
  }
  t.strictSame((await api.get(`/api/audit/?search=${SECRET}`)).body, { entries: [], next: null });
  const lines = daemon.log.filter(({ msg }) => msg.startsWith('Audit: ')).map((line) => JSON.stringify(line));
  t.strictSame(
    lines.filter((line) => line.includes(SECRET)),
    [],
  );
  t.ok((await api.get('/api/audit/?search=(hidden)')).body.entries.length > 0);
});
