import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import t from 'tap';
import { TrustedProxies } from '../../../dist/features/auth/proxies.js';
import { SETTINGS } from '../../../dist/platform/config/schema.js';
import { createAccounts, withoutAccounts } from '../../support/accounts.js';
import { ENGINES, startDaemon } from '../../support/daemon.js';
import { scratchFolder } from '../../support/folders.js';
import { httpRequest } from '../../support/http.js';
import { basic, freshAddress } from '../../support/logins.js';
import { startNginx, withoutNginx } from '../../support/nginx.js';
import { TestSocket } from '../../support/socket.js';
import { until } from '../../support/wait.js';

t.test('the client is the last address that no trusted proxy has', async (t) => {
  const proxies = new TrustedProxies(SETTINGS.TRUSTED_PROXIES.parse('127.0.0.1, 10.0.0.0/8 fd00::/8'));
  const cases = [
    [undefined, '127.0.0.1'],
    ['192.0.2.7', '192.0.2.7'],
    ['198.51.100.1, 192.0.2.7', '192.0.2.7'],
    ['198.51.100.1, 192.0.2.7,10.1.2.3, fd00::1', '192.0.2.7'],
    ['192.0.2.7:4711', '192.0.2.7'],
    ['[2001:DB8:0::7]:4711', '2001:db8::7'],
    ['::ffff:192.0.2.7', '192.0.2.7'],
    ['192.0.2.7, unknown', '127.0.0.1'],
    ['192.0.2.7, <b>, 10.0.0.2', '10.0.0.2'],
  ];
  for (const [header, client] of cases) t.equal(proxies.clientOf('127.0.0.1', header), client, header);
  for (const text of ['localhost', '0.0.0.0/0', '10.0.0.0/33', '10.0.0', '*'])
    t.throws(() => SETTINGS.TRUSTED_PROXIES.parse(text), /IP addresses or networks/, text);
});

for (const { engine, skip } of ENGINES) {
  t.test(`behind nginx, on ${engine}`, { skip: skip || withoutNginx || withoutAccounts }, async (t) => {
    const accounts = createAccounts({ wendy: { groups: ['wheel'], password: 'right' } });
    const config = join(scratchFolder(), 'deckhand.conf');
    writeFileSync(config, 'TRUSTED_PROXIES=127.0.0.1');
    const daemon = await startDaemon(t, {
      engine,
      wrap: accounts.wrap,
      settings: { CONFIG: config, LOCAL_LOGIN: 'full' },
    });
    const url = await startNginx(t, daemon, { uid: accounts.uidOf('wendy') });
    const status = async (path, localAddress, options) =>
      (await httpRequest(url + path, { localAddress, key: daemon.key, ...options })).status;
    const lastEntry = async () => (await daemon.http('GET', '/api/audit/?limit=1')).body.entries[0];
    const logIn = async (password, options) => {
      const socket = await TestSocket.open(`${url.replace('https', 'wss')}/`, options);
      const { args } = await socket.request('rpc/auth', { username: 'wendy', password });
      await socket.close();
      return args.code ?? 200;
    };

    await t.test("one client's typos lock out that client alone, whatever address it claims", async (t) => {
      const [clumsy, other] = [freshAddress(), freshAddress()];
      const headers = { 'x-forwarded-for': other, 'x-real-ip': other, forwarded: `for=${other}` };
      for (let typo = 0; typo < 5; typo++)
        t.equal(await status('/api/', clumsy, { key: `typo${typo}`, headers }), 401);
      t.equal(await status('/api/', clumsy, { headers }), 429);
      t.equal(await logIn('right', { localAddress: clumsy }), 429);
      t.equal(await status('/metrics', other), 200);
      t.equal(await logIn('right', { localAddress: other }), 200);
      t.match(await lastEntry(), { action: 'login', username: 'wendy', address: other });
      t.equal(await status('/api/machines/', other, { method: 'PUT', body: { name: 'A' } }), 201);
      t.match(await lastEntry(), { kind: 'change', address: other });
    });

    await t.test(
      'a forwarded address counts from the proxy alone, and a repeated header from its end',
      async (t) => {
        const localAddress = freshAddress();
        await daemon.http('POST', '/api/alerts/clear', {
          localAddress,
          headers: { 'x-forwarded-for': '192.0.2.1' },
        });
        t.equal((await lastEntry()).address, localAddress);
        await daemon.http('POST', '/api/alerts/clear', {
          headers: { 'x-forwarded-for': ['192.0.2.1', '192.0.2.2'] },
        });
        t.equal((await lastEntry()).address, '192.0.2.2');
      },
    );

    await t.test("an empty password never works, although nginx runs as an admin's account", async (t) => {
      t.equal(await logIn('', { localAddress: freshAddress() }), 401);
      t.match(await lastEntry(), { outcome: 'refused', reason: /TRUSTED_PROXIES/ });
      t.equal(await logIn(''), 401, 'from this host');
      t.equal(
        await status('/rpc/query', freshAddress(), { method: 'PUT', key: null, headers: basic('wendy', '') }),
        401,
      );

      writeFileSync(config, 'BLACKLIST_AUTH_FAIL_LIMIT=0');
      daemon.process.kill('SIGHUP');
      await daemon.logged(/Reloaded the settings/);
      t.ok(
        await until(async () => (await logIn('')) === 200),
        'as it would through a proxy that is not named',
      );
    });
  });
}
