import {
  closeSync,
  existsSync,
  mkdirSync,
  openSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
  writeSync,
} from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import t from 'tap';
import { newestFirst } from '../../../dist/platform/store/backup/catalog.js';
import { verifyBackup } from '../../../dist/platform/store/backup/read.js';
import { planStart } from '../../../dist/platform/store/backup/recovery/plan.js';
import { apiClient } from '../../support/api.js';
import { TestDaemon } from '../../support/daemon.js';
import { makeGate, shell } from '../../support/jobs.js';
import { releasedMain, withoutReleased } from '../../support/released.js';
import { until } from '../../support/wait.js';

const daemon = new TestDaemon({ settings: { BACKUP_FREQUENCY: undefined, BACKUP_KEEP: 2 } });
t.teardown(() => daemon.destroy());
const folder = (daemon.settings.BACKUP_DIR = join(daemon.stateDir, 'my/backups'));
await daemon.start();
const api = await apiClient(daemon);
const list = async (reason) =>
  (await api.get('/api/backups/')).body.backups.filter((backup) => backup.reason === reason);
const alertOf = async (key) =>
  Object.values((await api.get('/api/alerts/')).body).find((alert) => alert.key.startsWith(key));
const pointNames = async () => Object.values((await api.get('/api/inventory/')).body).map(({ name }) => name);

t.test('a first start takes one, and doctor and /metrics give its age', async (t) => {
  const first = await until(async () => (await list('scheduled'))[0]);
  t.equal(statSync(first.path).mode & 0o777, 0o600);
  t.ok((await verifyBackup(first.path)).rows > 0);
  t.same((await api.post(`/api/backups/${first.name}/download`)).bytes, readFileSync(first.path));
  t.equal((await api.post('/api/backups/..%2Fadmin.key/download')).status, 404);
  t.equal((await api.get('/api/backups/', { key: await api.keyFor('plan') })).status, 403);
  t.match(
    (await daemon.http('GET', '/metrics')).text,
    /^deckhand_backup_age_seconds \d.*^deckhand_backup_failed 0$/ms,
  );
  t.match((await daemon.cli(['doctor'])).stdout, /ok +backups +The newest was taken/);
  t.match((await daemon.cli(['backups'])).stdout, /scheduled .*\nThe next is due in/);
});

t.test('a missed one is made up for, and only our own oldest go', async (t) => {
  const [{ name, path }] = await list('scheduled');
  const dated = (day) => name.replace(/\d{8}T/, `${day}T`);
  const foreign = [
    dated('20200101').replace(/\w{8}\.gz/, '00000000.gz'),
    'deckhand-backup-20200101T000000Z.gz',
  ];
  renameSync(path, join(folder, dated('20200103')));
  for (const other of [dated('20200102'), `${dated('20200104')}.new`, ...foreign])
    writeFileSync(join(folder, other), '');
  await daemon.restart();
  await until(() => !existsSync(join(folder, dated('20200102'))));
  const [newest] = await list('scheduled');
  t.same(readdirSync(folder).sort(), [newest.name, dated('20200103'), ...foreign].sort());
  t.equal((await list('stop')).length, 1);

  const [past, future] = [-1, 400].map((days) => ({ created: new Date(Date.now() + days * 86_400_000) }));
  t.same(newestFirst([future, past]), [past, future], 'one from a wrong clock is not the newest');
});

t.test('a backup holds any table, and never another backup', async (t) => {
  await daemon.sql`create table later as select 'a new table' as text`;
  const { bytes } = await api.post('/api/backup');
  writeFileSync(join(daemon.stateDir, 'mine.gz'), bytes);
  writeFileSync(join(daemon.stateDir, 'unpacked'), gunzipSync(bytes));
  for (let count = 0; count < 4; count++) await api.post('/api/backups/');
  const manual = await list('manual');
  t.equal(manual.length, 3);
  const text = gunzipSync(readFileSync(manual[0].path)).toString();
  t.match(text, 'a new table');
  t.same(text.match(/"path":"(backups|mine|unpacked|my\/.*-(manual|stop)-)/g), null);
  await daemon.sql`drop table later`;
});

t.test('a failure raises an alert, which its button clears', async (t) => {
  renameSync(folder, `${folder}.away`);
  writeFileSync(folder, '');
  t.match(await api.post('/api/backups/'), { status: 424, body: { error: /backup failed: E/ } });
  const alert = await until(() => alertOf('BackupFailedAlert'));
  t.equal(alert.severity, 'WARNING');
  t.match((await daemon.http('GET', '/metrics')).text, 'deckhand_backup_failed 1');
  rmSync(folder);
  renameSync(`${folder}.away`, folder);
  t.ok((await api.post(`/api/alerts/${alert.id}/action/__back_up`)).status < 300);
  await until(async () => !(await alertOf('BackupFailedAlert')));
});

t.test('a damaged database is replaced by one command, while the daemon runs', async (t) => {
  const gate = makeGate(daemon);
  const { body: job } = await api.post('/api/jobs/', { commands: [shell(gate.wait)] });
  await gate.reached();
  await api.put('/api/inventory/', { name: 'saved' });
  await api.post('/api/backups/');
  await api.put('/api/inventory/', { name: 'lost' });
  gate.open();
  const { seq } = (await api.get('/api/event_bus/')).body;
  t.match(await daemon.cli(['restore', '--latest']), {
    exitCode: 1,
    stderr: /all its rows can be read.*--force/,
  });

  // Larger than the server's cache, so that it is read from the disk.
  await daemon.sql`create table bulky as select repeat('x', 1000) from generate_series(1, 30000)`;
  await daemon.sql`checkpoint`;
  const [{ path }] = await daemon.sql`select pg_relation_filepath('bulky') as path`;
  const file = openSync(join(daemon.stateDir, 'postgres', path), 'r+');
  for (let page = 0; page < 4000; page++) writeSync(file, 'y', page * 8192 + 5000);
  closeSync(file);
  t.match(await api.post('/api/backups/'), {
    status: 424,
    body: { error: /damaged.*deckhand restore --latest/ },
  });
  t.equal((await until(() => alertOf('BackupFailedAlert'))).severity, 'PROBLEM');

  const [newest] = await list('manual');
  writeFileSync(newest.path.replace(/\d{3}Z-manual/, '999Z-migration'), 'cut short');
  t.match(await daemon.cli(['restore', '--latest']), {
    exitCode: 0,
    stdout: newest.name,
    stderr: 'Passing over',
  });
  await until(() =>
    pointNames().then(
      (names) => names.join() === 'saved',
      () => false,
    ),
  );
  t.equal(await until(async () => (await api.get(`/api/jobs/${job.id}`)).body.outcome), 'interrupted');
  t.equal(gate.visitors().length, 1, 'no job runs twice');
  t.ok((await api.get('/api/event_bus/')).body.seq > seq, 'no seq is used again');
  t.match(await until(() => alertOf('OldDatabaseAlert')), { severity: 'INFO' });
  t.match((await api.get('/api/audit/')).text, 'Restore the database from a backup');
});

t.test('a database that is gone is not replaced by an empty one', async (t) => {
  await daemon.stop();
  const dataDir = join(daemon.stateDir, 'postgres');
  const plan = () => planStart({ ...daemon.settings, POSTGRES_BIN_DIR: '' });
  writeFileSync(join(dataDir, 'PG_VERSION'), '');
  await t.rejects(plan(), /PG_VERSION is missing.*-stop-.*lacks nothing/);
  rmSync(dataDir, { recursive: true });
  await t.rejects(plan(), /is gone.*deckhand restore --latest/);

  const other = join(daemon.folder, 'other');
  mkdirSync(other, { mode: 0o700 });
  const [file] = readdirSync(join(daemon.stateDir, 'backups')).map((name) =>
    join(daemon.stateDir, 'backups', name),
  );
  t.match(await daemon.cli(['restore', '--database-only', file, '--state-dir', other]), {
    exitCode: 1,
    stderr: 'is not a backup of',
  });
});

t.test(
  'what the released Deckhand stored is saved before it is migrated',
  { skip: withoutReleased },
  async (t) => {
    const { main } = daemon;
    const old = new TestDaemon({ main: await releasedMain(), settings: { BACKUP_FREQUENCY: undefined } });
    t.teardown(() => old.destroy());
    await old.start();
    await old.http('PUT', '/api/inventory/', { body: { name: 'released' } });
    const file = join(old.folder, 'released.gz');
    writeFileSync(file, (await old.http('POST', '/api/backup')).bytes);
    await old.http('PUT', '/api/inventory/', { body: { name: 'later' } });
    old.main = main;
    await old.restart({ BACKUP_DIR: '/dev/null/unusable' });
    const { backups } = (await old.http('GET', '/api/backups/')).body;
    t.match(await verifyBackup(backups.find(({ reason }) => reason === 'migration').path), { schema: 9 });

    await old.stop();
    t.match(
      await old.cli(['restore', '--database-only', file]),
      { exitCode: 0 },
      'and its backup files restore',
    );
    await old.start();
    t.match(
      Object.values((await old.http('GET', '/api/inventory/')).body)
        .map(({ name }) => name)
        .join(),
      /^released$/,
    );
  },
);
