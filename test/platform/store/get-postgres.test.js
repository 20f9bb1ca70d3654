// A host with apt and no PostgreSQL. This machine's own is hidden, and offered from a folder as packages.
import { existsSync, mkdirSync, readdirSync, realpathSync, statSync, utimesSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { execa } from 'execa';
import t from 'tap';
import { aptRoot, withoutApt } from '../../support/apt-root.js';
import { runCli, startDaemon } from '../../support/daemon.js';
import { scratchFolder } from '../../support/folders.js';

const [major] = existsSync('/usr/lib/postgresql') ? readdirSync('/usr/lib/postgresql') : [];
const skip =
  withoutApt ||
  (major === undefined && "Debian's PostgreSQL is not installed") ||
  (process.getuid() !== 0 && 'needs root, to hide folders');

t.test('get-postgres', { skip }, async (t) => {
  const programs = `/usr/lib/postgresql/${major}`;
  const [, libpq] = /libpq\S+ => (\S+)/.exec((await execa('ldd', [`${programs}/bin/initdb`])).stdout);
  const [apt, varLib] = [aptRoot(), scratchFolder()];
  const home = join(varLib, 'deckhand-postgres');
  const hide = (script) => [
    'unshare',
    '-m',
    'sh',
    '-ec',
    `umask 077; mount --bind $0 /var/lib; ${script} exec "$@"`,
    varLib,
  ];
  const wrap = hide(
    `for folder in /usr/lib/postgresql /usr/share/postgresql /usr/share/zoneinfo; do mount -t tmpfs none $folder; done; ` +
      `mount --bind /dev/null ${realpathSync(libpq)};`,
  );
  const settings = { STATE_DIR: join(scratchFolder(), 'state') };
  const env = { ...apt.env, PATH: `${dirname(process.execPath)}:/usr/bin:/bin` };
  const cli = (args, options) => runCli(args, { settings, env, wrap, ...options });
  const report = async (options) => JSON.parse((await cli(['get-postgres', '--json'], options)).stdout);

  await t.test('a start without it says what to do', async (t) => {
    t.match(await cli(['serve']), {
      exitCode: 1,
      stderr: /^deckhand: PostgreSQL 13 .* `deckhand get-postgres`/,
    });
  });

  await t.test('nothing is downloaded for a daemon that was told where its database is', async (t) => {
    const withUrl = { ...settings, DATABASE_URL: 'postgres://127.0.0.1:1/none' };
    t.strictSame(await report({ settings: withUrl }), { bin_dir: null, downloaded: false });
    const withFolder = { ...settings, POSTGRES_BIN_DIR: varLib };
    t.match(await cli(['get-postgres'], { settings: withFolder }), {
      exitCode: 1,
      stderr: /not in POSTGRES_BIN_DIR/,
    });
    t.notOk(existsSync(home));
  });

  await t.test('a failure names the cause and leaves nothing', async (t) => {
    await apt.publish({ name: 'other' });
    t.match(await cli(['get-postgres']), {
      exitCode: 1,
      stderr: /Cannot download .*Unable to locate package postgresql/,
    });
    t.strictSame(readdirSync(home), []);
  });

  await t.test('it unpacks the server and its libraries, and a job runs on them', async (t) => {
    const server = ['bin/initdb', 'bin/postgres', 'lib/plpgsql.so', 'lib/dict_snowball.so'];
    await apt.publish(
      { name: 'postgresql', depends: `postgresql-${major}` },
      {
        name: `postgresql-${major}`,
        depends: 'libpq5, libllvm14, postgresql-common',
        hostFiles: [...server.map((name) => join(programs, name)), `/usr/share/postgresql/${major}`],
      },
      { name: 'libpq5', hostFiles: [libpq] },
      { name: 'libllvm14' },
      { name: 'postgresql-common' },
    );
    mkdirSync(join(home, 'download-cut'));
    utimesSync(join(home, 'download-cut'), 0, 0);

    const unpacked = `/var/lib/deckhand-postgres/${major}/bin`;
    t.strictSame(await report(), { bin_dir: unpacked, downloaded: true });
    t.strictSame(readdirSync(home), [major]);
    t.strictSame(readdirSync(join(home, major, 'opt')), ['libpq5', `postgresql-${major}`]);
    t.equal(statSync(join(apt.root, 'var/lib/dpkg/status')).size, 0, 'no package is installed');
    t.strictSame(await report(), { bin_dir: unpacked, downloaded: false });

    const daemon = await startDaemon(t, { settings, env, wrap });
    t.match(await daemon.cli(['run', '--', 'echo', 'hello']), { exitCode: 0, stdout: 'hello' });
    t.match(
      (await cli(['doctor'])).stdout,
      new RegExp(`no security updates[^]*apt install postgresql-${major}`),
    );
  });

  await t.test("the host's own is preferred once it is installed", async (t) => {
    t.strictSame(await report({ wrap: hide('') }), { bin_dir: `${programs}/bin`, downloaded: false });
  });
});
