import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import t from 'tap';
import { MAX_PER_ADDRESS } from '../../../dist/features/auth/accounts/login-queue.js';
import { MAX_PASSWORD_BYTES } from '../../../dist/platform/host/pam.js';
import { createAccounts, withoutAccounts } from '../../support/accounts.js';
import { startDaemon } from '../../support/daemon.js';
import { scratchFolder } from '../../support/folders.js';
import { basic, freshAddress, keyLogin, keySettings, levelOf, passwordLogin } from '../../support/logins.js';
import { listProcesses } from '../../support/processes.js';
import { createSslKey } from '../../support/ssl-keys.js';
import { until } from '../../support/wait.js';

const PASSWORD = 'correct horse';
const AWKWARD = ' -p "$(id)" \\ a:b ünï €🔑 ';

t.test('host accounts, through real PAM', { skip: withoutAccounts }, async (t) => {
  const member = (...groups) => ({ password: PASSWORD, groups });
  const accounts = createAccounts({
    root: { password: PASSWORD },
    wendy: member('wheel'),
    sue: member('sudo'),
    otto: member('operator'),
    both: member('operator', 'wheel'),
    mover: member('wheel'),
    keyed: member('wheel'),
    outsider: member('users'),
    expired: { ...member('wheel'), expired: true },
    blank: { password: '', groups: ['wheel'] },
    locked: { groups: ['wheel'] },
    awkward: { password: AWKWARD, groups: ['wheel'] },
    latin: { password: 'größe', groups: ['wheel'] },
  });
  const config = join(scratchFolder(), 'deckhand.conf');
  const BASE = 'BLACKLIST_AUTH_FAIL_LIMIT=20\n';
  writeFileSync(config, BASE);
  const daemon = await startDaemon(t, {
    wrap: accounts.wrap,
    settings: { CONFIG: config, LOGIN_TIMEOUT_SECONDS: 600 },
  });
  const logIn = (name, password = PASSWORD) =>
    passwordLogin(daemon, name, password, { localAddress: freshAddress() });
  const level = (name, password) => levelOf(daemon, logIn(name, password));
  const rest = (path, headers, body) => daemon.http('PUT', path, { key: null, headers, body });
  const reload = async (lines = '') => {
    const count = () => daemon.log.filter(({ msg }) => msg === 'Reloaded the settings').length;
    const before = count();
    writeFileSync(config, BASE + lines);
    daemon.process.kill('SIGHUP');
    await until(() => count() > before);
  };

  await t.test('groups decide the level', async (t) => {
    const expected = { root: 'admin', wendy: 'admin', sue: 'admin', both: 'admin', otto: 'audit' };
    for (const [name, wanted] of Object.entries(expected)) t.equal(await level(name), wanted, name);
    t.equal(await level('awkward', AWKWARD), 'admin', 'a password stays text');
  });

  await t.test(
    'a success is a token and its lifetime, and a request sent right behind it waits',
    async (t) => {
      const socket = await daemon.connect({ login: false });
      const [login, jobs] = await Promise.all([
        socket.call('rpc/auth', { username: 'wendy', password: PASSWORD }),
        socket.call('rpc/dispatcher', { action: 'run', first: 'true' }),
      ]);
      t.match(login, [/^[\w-]{32}$/, 300]);
      t.same(jobs, { started: ['first'] });
    },
  );

  await t.test('every failure gets the same reply', async (t) => {
    const attempts = [
      ['wendy', 'wrong'],
      ['wendy', `${PASSWORD}\nmore`],
      ['wendy', `${PASSWORD}\0more`],
      ['wendy', 'x'.repeat(MAX_PASSWORD_BYTES + 1)],
      ['no-such-user', PASSWORD],
      ['outsider', PASSWORD],
      ['expired', PASSWORD],
      ['blank', 'anything'],
      ['locked', '*'],
      ['0', PASSWORD],
      ['--help', PASSWORD],
      ['', PASSWORD],
    ];
    const outcomes = await Promise.all(attempts.map(([name, password]) => logIn(name, password)));
    const detail = 'The name or password is wrong, or this account may not log in';
    for (const [index, { error }] of outcomes.entries()) {
      t.strictSame(
        error,
        { code: 401, message: 'Unauthorized', detail },
        JSON.stringify(attempts[index]).slice(0, 40),
      );
    }
    t.equal(await level('blank', ''), 401, 'an account without a password cannot use that');
    t.equal((await logIn('wendy', 'x'.repeat(4097))).code, 400);
  });

  await t.test('the log says why, and holds no password, even one typed as the name', async (t) => {
    await logIn('hunter2typedhere', 'secret-guess');
    await daemon.logged(/"user":"outsider".*not in ADMIN_GROUPS/);
    await daemon.logged(/"user":"expired"/);
    t.notMatch(JSON.stringify(daemon.log), /correct horse|hunter2|secret-guess/);
  });

  await t.test('HTTP Basic on the REST form', async (t) => {
    const run = { action: 'run', basic: 'true' };
    t.same((await rest('/rpc/dispatcher', basic('wendy', PASSWORD), run)).body, {
      args: { started: ['basic'] },
    });
    t.equal((await rest('/rpc/dispatcher', basic('otto', PASSWORD), run)).status, 403);
    t.equal((await rest('/rpc/query', basic('awkward', AWKWARD))).status, 200);
    t.equal((await rest('/rpc/query', basic('latin', 'größe', 'latin1'))).status, 200, 'Latin-1 too');
    t.match(await rest('/rpc/query', basic('wendy', 'wrong')), {
      status: 401,
      headers: { 'www-authenticate': /^Basic realm=/ },
    });
    t.match(
      (await rest('/rpc/query', { authorization: 'Basic d2VuZHk=' })).body.args.detail,
      /name:password/,
    );
    const fromPage = await rest('/rpc/query', { 'sec-fetch-site': 'same-origin' });
    t.equal(fromPage.headers['www-authenticate'], 'Bearer', 'a browser is not made to ask');
    const crossSite = { ...basic('wendy', PASSWORD), 'sec-fetch-site': 'cross-site' };
    t.equal((await rest('/rpc/dispatcher', crossSite, run)).status, 403);
    const { body } = await rest('/rpc/auth', {}, { username: 'otto', password: PASSWORD });
    t.equal(await levelOf(daemon, { code: 200, token: body.args[0] }), 'audit', 'rpc/auth gives a token');
  });

  await t.test("PAM's account rules see the peer's address", async (t) => {
    const rules = 'auth include common-auth\naccount required pam_succeed_if.so rhost = 127.0.8.1\n';
    writeFileSync(join(accounts.pamFolder, 'by-host'), rules);
    await reload('PAM_SERVICE=by-host');
    t.equal((await passwordLogin(daemon, 'sue', PASSWORD, { localAddress: '127.0.8.1' })).code, 200);
    t.equal(await level('sue'), 401);
    await reload();
  });

  await t.test('a key grants what its account may do today', async (t) => {
    const key = createSslKey();
    await keySettings((await logIn('keyed')).socket, 'register_ssl_cert', { pub_key: key.encoded });
    const first = await keyLogin(daemon, key);
    t.equal(await levelOf(daemon, first), 'admin');
    const today = (fields) => {
      accounts.change('keyed', fields);
      return levelOf(daemon, keyLogin(daemon, key, { localAddress: freshAddress() }));
    };
    t.equal(await today({ groups: ['operator'] }), 'audit');
    t.equal((await first.socket.closed).code, 1008, 'and the session with the old level ends');
    t.equal(await today({ groups: [] }), 401);
    t.equal(await today({ groups: ['wheel'], expired: true }), 401);
    t.equal(await today({ expired: false }), 'admin');
    t.equal(await today({ uid: 64_999 }), 401, 'a new account of the same name does not inherit it');
  });

  await t.test('a host account and a user of the API with one name are two owners', async (t) => {
    const { body: user } = await daemon.http('PUT', '/api/users/', {
      body: { username: 'sue', access_level: 'shop' },
    });
    const { body: created } = await daemon.http('POST', `/api/users/${user.id}/keys`);
    const [admin, namesake] = await Promise.all([daemon.connect(), daemon.connect({ key: created.key })]);
    const key = createSslKey();
    const args = { pub_key: key.encoded, user: 'sue' };
    await t.rejects(keySettings(admin, 'register_ssl_cert', args), { code: 409, detail: /user_kind/ });
    await t.rejects(keySettings(namesake, 'register_ssl_cert', { ...args, user_kind: 'host' }), {
      code: 403,
    });
    await keySettings(admin, 'register_ssl_cert', { ...args, user_kind: 'host' });
    t.equal(await levelOf(daemon, keyLogin(daemon, key)), 'admin');
    t.same(await keySettings(namesake, 'list_ssl_certs'), {});
    await t.rejects(keySettings(namesake, 'revoke_ssl_cert', args), { code: 404 });
  });

  await t.test('open sessions end when their account loses its rights', async (t) => {
    const [moved, stayed] = [await logIn('mover'), await logIn('otto')];
    accounts.change('mover', { groups: ['users'] });
    await reload();
    t.equal((await moved.socket.closed).code, 1008);
    t.equal((await daemon.http('GET', '/api/', { key: moved.token })).status, 401);
    t.equal(await levelOf(daemon, stayed), 'audit');
  });

  await t.test('the groups are settings, and one setting refuses passwords', async (t) => {
    await reload('ADMIN_GROUPS=operator\nAUDIT_GROUPS=sudo');
    t.same(await Promise.all(['otto', 'sue', 'wendy', 'root'].map((name) => level(name))), [
      'admin',
      'audit',
      401,
      'admin',
    ]);
    const open = await logIn('root');
    await reload('PASSWORD_LOGIN=false');
    t.match((await logIn('root')).error, { code: 401, detail: /takes no passwords/ });
    t.equal((await rest('/rpc/query', basic('root', PASSWORD))).status, 401);
    t.equal((await open.socket.closed).code, 1008);
    t.equal((await daemon.http('GET', '/api/')).status, 200);
    await reload();
  });

  await t.test('wrong passwords lock an address out, however many are sent at once', async (t) => {
    await reload('BLACKLIST_AUTH_FAIL_LIMIT=3');
    const from = { localAddress: freshAddress() };
    const guesses = Array.from({ length: 10 }, (_, index) =>
      passwordLogin(daemon, 'wendy', `guess ${index}`, from),
    );
    const codes = (await Promise.all(guesses)).map(({ code }) => code);
    t.same(codes.sort(), [401, 401, 401, ...Array(7).fill(429)]);
    t.equal((await passwordLogin(daemon, 'wendy', PASSWORD, from)).code, 429, 'the right one too');
    await reload('BLACKLIST_AUTH_FAIL_LIMIT=0');
  });

  await t.test(
    'a flood runs one check at a time, is refused past its queue, and holds up nobody else',
    async (t) => {
      const admin = await daemon.connect();
      const from = { login: false, localAddress: freshAddress() };
      const sockets = [];
      while (sockets.length < MAX_PER_ADDRESS + 20) sockets.push(await daemon.connect(from));
      const replies = sockets.map((socket, index) =>
        socket.request('rpc/auth', { username: 'wendy', password: `guess ${index}` }),
      );
      const refused = replies.map(async (reply) =>
        (await reply).args.code === 429 ? reply : Promise.reject(),
      );
      t.match((await Promise.any(refused)).args.detail, /Too many logins are waiting/);
      const checks = listProcesses().filter(
        ({ parent, command }) => parent === daemon.pid && /pamtester/.test(command),
      );
      t.ok(checks.length <= 1);
      t.ok(await admin.call('rpc/query'));
      t.equal(await level('otto'), 'audit');
      await Promise.all(sockets.map((socket) => socket.close()));
      const again = () => passwordLogin(daemon, 'wendy', PASSWORD, from);
      t.ok(await until(async () => (await again()).code === 200), 'logins of peers that left are dropped');
    },
  );
});
