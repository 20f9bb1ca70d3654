import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import t from 'tap';
import { addressThrough, createAccounts, withoutAccounts } from '../../support/accounts.js';
import { ENGINES, startDaemon } from '../../support/daemon.js';
import { scratchFolder } from '../../support/folders.js';
import { httpRequest } from '../../support/http.js';
import { basic, keySettings, passwordLogin } from '../../support/logins.js';
import { TestSocket } from '../../support/socket.js';
import { createSslKey } from '../../support/ssl-keys.js';
import { until } from '../../support/wait.js';

const key = createSslKey();

for (const { engine, skip } of ENGINES) {
  t.test(`an empty password, on ${engine}`, { skip: skip || withoutAccounts }, async (t) => {
    const accounts = createAccounts({
      wendy: { groups: ['wheel'] },
      otto: { groups: ['operator'] },
      outsider: {},
    });
    const config = join(scratchFolder(), 'deckhand.conf');
    writeFileSync(config, '');
    const settings = { CONFIG: config, BLACKLIST_AUTH_FAIL_LIMIT: 0 };
    const daemon = await startDaemon(t, { engine, wrap: accounts.wrap, settings });
    const doors = {};
    for (const name of ['wendy', 'otto', 'outsider'])
      doors[name] = await addressThrough(t, accounts.uidOf(name), daemon);

    /** Logs in as `name` from a program of `owner`, and resolves to the dispatcher's rights or the error code. */
    async function rights(name, { owner = name, use, ...options } = {}) {
      const socket = await TestSocket.open(`wss://${doors[owner]}/`, options);
      const { args } = await socket.request('rpc/auth', { username: name, password: '' });
      const outcome = args.code ? Number(args.code) : (await socket.call('rpc/query'))['rpc/dispatcher'];
      if (!args.code) await use?.(socket);
      await socket.close();
      return outcome;
    }
    /** Where the engine does not tell the peer's port, the connection before must have ended first. */
    const granted = (name, options) =>
      until(async () => {
        const outcome = await rights(name, options);
        return outcome !== 401 && outcome;
      });
    const setMode = async (mode) => {
      const before = daemon.log.length;
      writeFileSync(config, `LOCAL_LOGIN=${mode}`);
      daemon.process.kill('SIGHUP');
      await until(() => daemon.log.slice(before).some(({ msg }) => msg === 'Reloaded the settings'));
    };

    await t.test('gives reading alone by default, and no key that would give more', async (t) => {
      const use = async (socket) => {
        await t.rejects(socket.call('rpc/dispatcher', { action: 'run', job: 'true' }), { code: 403 });
        await t.rejects(keySettings(socket, 'register_ssl_cert', { pub_key: key.encoded }), { code: 403 });
        t.equal((await socket.call('rpc/query'))['rpc/settings'], 'read');
      };
      t.equal(await granted('wendy', { use }), 'read');
      t.equal(await granted('otto', { origin: 'sysadm-client' }), 'read');
    });

    await t.test("gives the account's own level under full", async (t) => {
      await setMode('full');
      t.equal(await granted('wendy'), 'read/write');
      t.equal(await granted('otto'), 'read');
    });

    await t.test("never serves another's name, root, an outsider or a web page", async (t) => {
      t.equal(await rights('wendy', { owner: 'otto' }), 401);
      t.equal(await rights('root', { owner: 'wendy' }), 401);
      t.equal(await rights('outsider'), 401);
      for (const origin of ['https://example.org', daemon.url, 'null']) {
        t.equal(await rights('wendy', { origin }), 401, origin);
      }
      const root = await passwordLogin(daemon, 'root', '');
      t.equal(root.code, 401);
      await root.socket.close();
    });

    await t.test('is not lent by a connection that the account has open', async (t) => {
      await granted('wendy', { use: async () => t.equal(await rights('wendy', { owner: 'otto' }), 401) });
    });

    await t.test('needs a socket that still answers', async (t) => {
      if (engine === 'uws') t.equal(await rights('wendy', { autoPong: false }), 401);
      accounts.change('otto', { expired: true });
      t.equal(await rights('otto'), 401, 'and an account that has not expired');
    });

    await t.test("serves over REST only where the peer's port is known", async (t) => {
      const call = (owner, headers) =>
        httpRequest(`https://${doors[owner]}/rpc/query`, {
          method: 'PUT',
          headers: { ...basic('wendy', ''), ...headers },
        });
      if (engine === 'node') t.equal((await call('wendy')).status, 200);
      t.equal((await call('outsider')).status, 401);
      t.equal((await call('wendy', { origin: 'https://example.org' })).status, 401);
    });

    await t.test('can be turned off, which ends its sessions', async (t) => {
      const use = async (socket) => {
        await setMode('off');
        t.equal((await socket.closed).code, 1008);
      };
      await granted('wendy', { use });
      t.equal(await rights('wendy'), 401);
    });
  });
}
