import { once } from 'node:events';
import { chmodSync, existsSync, mkdirSync, statSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { join } from 'node:path';
import t from 'tap';
import { checkStart } from '../../dist/cli/doctor/start.js';
import { loadSettings } from '../../dist/platform/config/load.js';
import { lockStateDir } from '../../dist/platform/process/state-dir.js';
import { findBinaries } from '../../dist/platform/store/cluster/binaries.js';
import { runCli, startDaemon } from '../support/daemon.js';
import { scratchFolder } from '../support/folders.js';
import { freePort } from '../support/ports.js';

const folder = scratchFolder();
const STATE_DIR = join(folder, 'state');
const needsRoot = process.getuid() !== 0 && 'needs root';

/** What it finds, as one text. */
async function check(settings) {
  const given = { CONFIG: '/dev/null', PORT: 0, PORT_REST: 'off', STATE_DIR, ...settings };
  const env = Object.fromEntries(
    Object.entries(given)
      .filter(([, value]) => value !== undefined)
      .map(([key, value]) => [`DECKHAND_${key}`, String(value)]),
  );
  const reports = await checkStart(loadSettings({ env, flags: {} }).settings);
  return reports.map(({ verdict, message, remedy = '' }) => `${verdict}: ${message}. ${remedy}`).join('\n');
}

/** A PostgreSQL whose initdb fails with a real one's words. */
function failingInitdb(complaint) {
  const binDir = scratchFolder();
  writeFileSync(join(binDir, 'postgres'), '#!/bin/sh\necho "postgres (PostgreSQL) 17.2"\n', { mode: 0o755 });
  writeFileSync(join(binDir, 'initdb'), `#!/bin/sh\necho '${complaint}' >&2\nexit 1\n`, { mode: 0o755 });
  return binDir;
}

t.test('a sound set-up passes and is left as it was, and one without PostgreSQL fails', async (t) => {
  t.match(await runCli(['serve', '--check'], { settings: { STATE_DIR } }), { exitCode: 0, stdout: /: OK$/ });
  t.match(await runCli(['serve', '--check'], { settings: { STATE_DIR, POSTGRES_BIN_DIR: folder } }), {
    exitCode: 1,
    stdout: /^$/,
    stderr: /PostgreSQL 13 or later is not in POSTGRES_BIN_DIR.*set it to/,
  });
  t.notOk(existsSync(STATE_DIR));
});

t.test('whatever would stop a first start is a problem, with its cure', async (t) => {
  const taken = createServer().listen(0, '127.0.0.1');
  await once(taken, 'listening');
  t.teardown(() => taken.close());
  const open = scratchFolder();
  chmodSync(open, 0o777);
  const POSTGRES_BIN_DIR = failingInitdb(
    'FATAL:  could not create shared memory segment: Function not implemented',
  );
  for (const [settings, expected] of [
    [{}, /in a jail, set sysvshm=new/],
    [{ PORT: taken.address().port }, /another program has that port. Change/],
    [{ STATE_DIR: open }, /not be writable by all/],
    [{ STATE_DIR: '/dev/null/state' }, /\/dev\/null is not a folder. Set another STATE_DIR/],
    [{ TLS_CERT: open, TLS_KEY: open }, /Cannot use the certificate/],
    [{ BACKUP_FREQUENCY: 'now and then' }, /BACKUP_FREQUENCY/],
    [{ DATABASE_URL: `postgres://127.0.0.1:${await freePort()}/x` }, /Start that server/],
  ])
    t.match(
      await check({ POSTGRES_BIN_DIR, ...settings }),
      new RegExp(`^problem: .*${expected.source}`, 'm'),
    );
});

t.test('a daemon that has run before starts without its database', async (t) => {
  const daemon = await startDaemon(t);
  t.equal(await check(daemon.settings), '', 'and its own ports are not taken');
  await daemon.stop();
  t.match(await daemon.cli(['serve', '--check'], { settings: { POSTGRES_BIN_DIR: folder } }), {
    exitCode: 0,
    stdout: 'in spite of the warnings',
    stderr: 'is not in POSTGRES_BIN_DIR',
  });
});

t.test(
  "on FreeBSD the database's account needs a way to the state directory",
  { skip: needsRoot },
  async (t) => {
    const POSTGRES_BIN_DIR = await findBinaries({ configured: '' });
    t.intercept(process, 'platform', { value: 'freebsd' });
    const umask = process.umask(0o077);
    t.teardown(() => process.umask(umask));
    const nested = join(folder, 'a/b/state');
    (await lockStateDir(nested)).release();
    t.same(
      ['a', 'a/b', 'a/b/state'].map((name) => statSync(join(folder, name)).mode & 0o777),
      [0o755, 0o755, 0o700],
    );
    t.equal(await check({ POSTGRES_BIN_DIR, STATE_DIR: nested }), '');

    mkdirSync(join(folder, 'closed'));
    t.match(
      await check({ POSTGRES_BIN_DIR, STATE_DIR: join(folder, 'closed/x/state') }),
      /cannot enter .*closed: run chmod/,
    );
    t.match(
      await check({ POSTGRES_BIN_DIR, STATE_DIR: join(folder, 'long'.repeat(25)) }),
      /choose a shorter STATE_DIR/,
    );
  },
);
