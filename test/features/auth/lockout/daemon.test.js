import t from 'tap';
import { generateApiKey } from '../../../../dist/features/auth/api-keys.js';
import { apiClient } from '../../../support/api.js';
import { startDaemon } from '../../../support/daemon.js';
import { freshAddress, keyLogin, keySettings, passwordLogin, tokenLogin } from '../../../support/logins.js';
import { createSslKey } from '../../../support/ssl-keys.js';
import { until } from '../../../support/wait.js';

const daemon = await startDaemon(t);
const planKey = await (await apiClient(daemon)).keyFor('plan');
const [registered, stranger] = [createSslKey(), createSslKey()];
await keySettings(await daemon.connect(), 'register_ssl_cert', { pub_key: registered.encoded });

const status = async (key, from) => (await daemon.http('GET', '/api/', { key, ...from })).status;
const alertOf = async ({ localAddress }) =>
  Object.values((await daemon.http('GET', '/api/alerts/')).body).find(
    ({ key }) => key === `LockoutAlert?address=${localAddress}`,
  );
const locked = { localAddress: freshAddress() };
const oldTokens = [];

t.test('five failures of any kind lock an address out of every kind', async (t) => {
  const inside = await tokenLogin(daemon, daemon.key, locked);
  t.equal((await tokenLogin(daemon, '', locked)).code, 401);
  t.equal((await keyLogin(daemon, stranger, locked)).code, 401);
  t.equal((await passwordLogin(daemon, 'root', '', locked)).code, 401);
  t.equal(await status('guess', locked), 401);
  t.equal((await daemon.http('PUT', '/rpc/query', { key: 'guess', ...locked })).status, 401);

  t.match((await tokenLogin(daemon, daemon.key, locked)).error, { code: 429, detail: /Try again in 60 min/ });
  t.equal((await keyLogin(daemon, registered, locked)).code, 429);
  for (const [method, path] of [
    ['GET', '/api/'],
    ['PUT', '/rpc/query'],
  ]) {
    t.match(await daemon.http(method, path, locked), {
      status: 429,
      headers: { 'retry-after': /^3[56]\d\d$/ },
    });
  }
  t.ok(await inside.socket.call('rpc/query'), 'whoever is in stays in');
  t.equal(await status(inside.token, locked), 200);
  t.equal(await status(daemon.key, { localAddress: freshAddress() }), 200, 'other addresses go on');
  t.match(await until(() => alertOf(locked)), { severity: 'WARNING', message: /is locked out/ });
});

t.test('a success starts the count again, and no login at all is no failure', async (t) => {
  const from = { localAddress: freshAddress() };
  for (let round = 0; round < 2; round++) {
    for (const key of ['a', 'b', 'c', 'd', null, null]) await status(key, from);
    t.equal(await status(daemon.key, from), 200);
  }
});

t.test("guesses never shut the host's own command line out", async (t) => {
  for (let guess = 0; guess < 6; guess++) t.equal(await status(`guess${guess}`), 401);
  t.equal(await status(daemon.key), 200);
});

t.test('the lock and its alert outlast a restart', async (t) => {
  while (oldTokens.length < 8) oldTokens.push((await daemon.connect()).token);
  await daemon.restart();
  t.equal(await status(daemon.key, locked), 429);
  t.ok(await alertOf(locked));
});

t.test(
  'tokens from before a restart, and one revoked key tried again and again, lock nobody out',
  async (t) => {
    const from = { localAddress: freshAddress() };
    const revoked = generateApiKey();
    for (const token of oldTokens)
      t.same([await status(token, from), await status(revoked, from)], [401, 401]);
    t.equal(await status(daemon.key, from), 200);
  },
);

t.test("the alert's button ends the lock, for an admin", async (t) => {
  const { id } = await alertOf(locked);
  const press = (key) => daemon.http('POST', `/api/alerts/${id}/action/__unlock_address`, { key });
  t.equal((await press(planKey)).status, 403);
  t.equal((await press(daemon.key)).status, 204);
  t.equal(await status(daemon.key, locked), 200);
  t.equal(await alertOf(locked), undefined);
});
