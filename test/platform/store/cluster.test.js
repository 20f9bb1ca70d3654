import { chmodSync, chownSync, mkdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import t from 'tap';
import { runCli, startDaemon } from '../../support/daemon.js';
import { scratchFolder } from '../../support/folders.js';
import { isAlive, signal, withDescendants } from '../../support/processes.js';
import { until } from '../../support/wait.js';

const daemon = await startDaemon(t, { settings: { STATE_DIR: join(scratchFolder(), 'state') } });
const addPoint = (name) => daemon.http('PUT', '/api/inventory/', { body: { name } });
const pointNames = async () =>
  Object.values((await daemon.http('GET', '/api/inventory/')).body).map(({ name }) => name);

t.test('a first start keeps its secrets private, and the database off the network', async (t) => {
  for (const name of ['admin.key', 'tls/key.pem'])
    t.equal(statSync(join(daemon.stateDir, name)).mode & 0o777, 0o600, name);
  t.equal(statSync(daemon.stateDir).mode & 0o067, 0);
  t.not(statSync(join(daemon.stateDir, 'postgres')).uid, 0);
  t.same([...(await daemon.sql`show listen_addresses`)], [{ listen_addresses: '' }]);
  t.same([...(await daemon.sql`show synchronous_commit`)], [{ synchronous_commit: 'on' }]);
  t.notMatch(JSON.stringify(daemon.log), daemon.key);
});

t.test('what was acknowledged survives every kill -9', async (t) => {
  const kills = {
    daemon: () => daemon.kill(),
    postmaster: () => signal(daemon.postgresPid, 'SIGKILL'),
    'all of PostgreSQL': () => withDescendants([daemon.postgresPid]).forEach((pid) => signal(pid, 'SIGKILL')),
    both: () => (kills['all of PostgreSQL'](), daemon.kill()),
  };
  const acknowledged = [];
  for (const [name, kill] of Object.entries(kills)) {
    t.equal((await addPoint(name)).status, 201);
    acknowledged.push(name);
    const postgres = daemon.postgresPid;
    await kill();
    if (!daemon.isRunning) await daemon.start();
    if (name !== 'daemon') await until(() => ![undefined, postgres].includes(daemon.postgresPid));
    await until(async () => (await daemon.http('PATCH', '/api/inventory/1', { body: {} })).status === 200);
    t.same(await pointNames(), acknowledged, name);
  }
});

t.test('a stop takes PostgreSQL along, and a database from newer code is refused', async (t) => {
  await daemon.sql`insert into migrations (version) values (9999)`;
  const postgres = daemon.postgresPid;
  t.equal(await daemon.stop(), 0);
  t.notOk(isAlive(postgres));
  await daemon.start();
  await daemon.logged(/The database is at version 9999, newer than the \d+ that this Deckhand knows/);
  t.equal((await daemon.http('GET', '/healthz')).status, 503);
  t.equal(await daemon.stop(), 0);
  t.equal(daemon.postgresPid, undefined, 'and leaves nothing running');
});

t.test('a long state directory with odd characters, below a private folder', async (t) => {
  const parent = join(scratchFolder(), `it's "a, b" ${'long '.repeat(25)}é`);
  mkdirSync(parent, { mode: 0o700 });
  const hidden = await startDaemon(t, { settings: { STATE_DIR: join(parent, 'state') } });
  t.match(await hidden.cli(['run', '--', 'echo', 'hello']), { exitCode: 0, stdout: 'hello' });
  t.equal(statSync(parent).mode & 0o777, 0o700);
});

t.test('an ordinary user', { skip: process.getuid() !== 0 && 'needs root, to become one' }, async (t) => {
  const [folder, id] = [scratchFolder(), 64_321];
  const [checkout, home] = [join(folder, 'checkout'), join(folder, 'home')];
  for (const made of [checkout, home]) mkdirSync(made);
  chownSync(home, id, id);
  // The checkout may lie in a folder that only root can enter, and initdb wants an account with a name.
  const passwd = join(folder, 'passwd');
  const script =
    `{ cat /etc/passwd; echo tester:x:${id}:${id}::$1:/bin/sh; } > $2 && chmod 644 $2 && mount --bind $2 /etc/passwd && ` +
    `mount --bind "$3" $0 && shift 3 && exec setpriv --reuid ${id} --regid ${id} --clear-groups "$@"`;
  const plain = await startDaemon(t, {
    settings: { STATE_DIR: join(home, 'state') },
    main: join(checkout, 'dist/main.js'),
    wrap: [
      'unshare',
      '-m',
      'sh',
      '-c',
      script,
      checkout,
      home,
      passwd,
      join(import.meta.dirname, '../../..'),
    ],
    spawnOptions: { cwd: home },
  });
  const job = await runCli(['run', '--', 'id', '-u'], { settings: plain.settings });
  t.match(job, { exitCode: 0, stdout: String(id) });
  t.match(readFileSync(`/proc/${plain.postgresPid}/status`, 'utf8'), `Uid:\t${id}`);
});

t.test('a set-up that cannot work ends with one line', async (t) => {
  const serve = (settings) =>
    runCli(['serve'], { settings: { STATE_DIR: join(scratchFolder(), 's'), ...settings } });
  const open = scratchFolder();
  chmodSync(open, 0o777);
  for (const [settings, stderr] of [
    [{ POSTGRES_BIN_DIR: open }, /^deckhand: PostgreSQL 13 or later is not in POSTGRES_BIN_DIR.*$/],
    [{ STATE_DIR: open }, /^deckhand: The state directory .* not be writable by all$/],
    [{ STATE_DIR: '/dev/null/state' }, /^deckhand: Cannot use the state directory .*$/],
  ])
    t.match(await serve(settings), { exitCode: 1, stderr });
});
