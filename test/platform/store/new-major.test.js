// An upgrade of the operating system, with two real majors of PostgreSQL.
import { readdirSync, readFileSync, rmSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import t from 'tap';
import { clusterMajor } from '../../../dist/platform/store/cluster/layout.js';
import { startDaemon, TestDaemon } from '../../support/daemon.js';
import { scratchFolder } from '../../support/folders.js';
import { makeGate, shell } from '../../support/jobs.js';
import { newer, older, withoutTwoMajors } from '../../support/newer-postgres.js';
import { freePort } from '../../support/ports.js';
import { isAlive } from '../../support/processes.js';
import { until } from '../../support/wait.js';

await t.test('a newer PostgreSQL', { skip: withoutTwoMajors }, async (t) => {
  const folder = scratchFolder();
  const [binDir, crashed] = [join(folder, 'bin'), join(folder, 'crashed')];
  const install = ({ binDir: real }) => (rmSync(binDir, { force: true }), symlinkSync(real, binDir));
  install(older);
  const settings = { POSTGRES_BIN_DIR: binDir, JOB_CONCURRENCY: 1 };
  const daemon = await startDaemon(t, { settings: { ...settings, STATE_DIR: join(folder, 'state') } });
  const addPoint = (name) => daemon.http('PUT', '/api/inventory/', { body: { name } });
  const pointsOf = async (host) =>
    Object.values((await host.http('GET', '/api/inventory/')).body).map(({ name }) => name);
  const oldMajors = (stateDir) =>
    readdirSync(stateDir)
      .filter((name) => name.startsWith('postgres.old-'))
      .map((name) => Number(readFileSync(join(stateDir, name, 'PG_VERSION'), 'utf8')));

  await addPoint('before the backup');
  await daemon.http('POST', '/api/backups/');
  await addPoint('after the backup');

  await t.test('a server that outlived its package and its daemon is adopted', async (t) => {
    const postgres = daemon.postgresPid;
    await daemon.kill();
    // What a power cut would leave.
    await execa('cp', ['-Rp', daemon.stateDir, crashed], { reject: false });
    install(newer);
    await daemon.start();
    t.equal(daemon.postgresPid, postgres);
    t.ok(await daemon.logged(new RegExp(`PostgreSQL ${older.major}, which runs .* is no longer installed`)));
  });

  await t.test('after a clean stop the daemon moves by itself, and loses nothing', async (t) => {
    const gate = makeGate(daemon);
    const submit = async (script) =>
      (await daemon.http('POST', '/api/jobs/', { body: { commands: [shell(script)] } })).body;
    const jobs = [await submit(gate.wait), await submit('true')];
    await gate.reached();
    const { seq } = (await daemon.http('GET', '/api/event_bus/')).body;
    const postgres = daemon.postgresPid;
    t.equal(await daemon.stop(), 0);
    t.notOk(isAlive(postgres));
    t.match(await daemon.cli(['doctor']), {
      stdout: `moves the database from PostgreSQL ${older.major} to ${newer.major}`,
    });

    await daemon.start();
    await until(async () => (await daemon.http('GET', '/healthz')).status === 200);
    t.equal(clusterMajor(daemon.stateDir), newer.major);
    t.same(await pointsOf(daemon), ['before the backup', 'after the backup']);
    t.same(oldMajors(daemon.stateDir), [older.major], 'the old cluster is kept');
    t.same([...(await daemon.sql`show data_checksums`)], [{ data_checksums: 'on' }]);
    const [{ head, count }] = await daemon.sql`select max(seq) as head, count(*) from events`;
    t.ok(head >= seq && head === count, 'seq goes on without a gap');
    gate.open();
    for (const { id } of jobs)
      t.equal(
        await until(async () => (await daemon.http('GET', `/api/jobs/${id}`)).body.outcome),
        'succeeded',
      );
    await daemon.stop();
  });

  await t.test('after a crash it says what the backup lacks, and one command restores it', async (t) => {
    // It may restart itself onto the restored database.
    const host = new TestDaemon({ settings: { ...settings, STATE_DIR: crashed, PORT: await freePort() } });
    t.teardown(() => host.destroy());
    const advice =
      /ended in a crash.*The newest backup, .*-manual-.*lacks the jobs.* from 20.* to .*deckhand restore --latest/;
    t.match(await host.cli(['serve', '--check']), { exitCode: 0, stderr: advice });
    await host.start();
    t.ok(await host.logged(advice));
    t.equal(clusterMajor(crashed), older.major);

    t.match(await host.cli(['restore', '--latest']), { exitCode: 0, stdout: /^Restored \d+ rows/ });
    await until(() =>
      host.http('GET', '/api/inventory/').then(
        ({ status }) => status === 200,
        () => false,
      ),
    );
    t.same(await pointsOf(host), ['before the backup']);
    t.same([clusterMajor(crashed), oldMajors(crashed)], [newer.major, [older.major]]);
  });
});
