import { createHash, randomBytes } from 'node:crypto';
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { request } from 'node:https';
import { join } from 'node:path';
import { gunzipSync, gzipSync } from 'node:zlib';
import t from 'tap';
import { verifyBackup } from '../../../dist/platform/store/backup/read.js';
import { restoreBackup } from '../../../dist/platform/store/backup/restore.js';
import { withStore } from '../../../dist/platform/store/open.js';
import { apiClient } from '../../support/api.js';
import { startDaemon, TestDaemon } from '../../support/daemon.js';
import { onEachEngine } from '../../support/engines.js';
import { scratchFolder } from '../../support/folders.js';
import { makeGate, shell } from '../../support/jobs.js';
import { seeded } from '../../support/random.js';
import { startWebReceiver } from '../../support/receivers.js';
import { readModels } from '../../support/replica.js';
import { readTables } from '../../support/tables.js';
import { until } from '../../support/wait.js';
import { startZfs, withoutZfs } from '../../support/zfs.js';

/** Everything that the COPY format escapes, and its end marker. */
const AWKWARD = 'a\tb\r\n\\.\n\\N é😀';
/** What a daemon writes by itself, so that its rows cannot be compared. */
const RESTLESS = ['host_log', 'notifications', 'journal_head'];

const zfs = withoutZfs ? undefined : await startZfs(t);
const options = { wrap: zfs?.wrap, engine: 'node', settings: { STATE_POLL_SECONDS: 3600 } };
const source = await startDaemon(t, options);
const api = await apiClient(source);
const receiver = await startWebReceiver(t);
const folder = scratchFolder();
const file = join(folder, 'backup.gz');
const settingsFor = (stateDir) => ({ STATE_DIR: stateDir, DATABASE_URL: '', POSTGRES_BIN_DIR: '' });

/** Gives every area something to lose. */
async function fillSource() {
  const made = async (path, body) => {
    const response = await api.request(path === '/api/jobs/' ? 'POST' : 'PUT', path, { body });
    if (response.status >= 300) throw new Error(`${path}: ${response.text}`);
    return response.body;
  };
  const machine = await made('/api/machines/', { name: 'Mill', description: AWKWARD });
  await made('/api/options/kiosk_password', { value: 'hunter2' });
  const item = await made('/api/inventory_items/', { name: 'Fan', notes: AWKWARD, price: 0.1 + 0.2 });
  await made('/api/inventory/', { name: 'Shelf', items: { [item.id]: 3 } });
  receiver.answer = () => 503;
  const channel = await made('/api/options/notify_channels/', {
    name: 'Hook',
    url: receiver.url,
    min_severity: null,
  });
  await made(`/api/alerts/?notify=${channel.id}`, {
    key: 'k',
    message: 'Undelivered',
    machine_id: machine.id,
  });
  if (zfs) {
    const pool = await zfs.createPool();
    await made('/api/snapshot_schedules/', {
      dataset: pool.name,
      frequency: 'daily@03',
      enabled: false,
      retention: { daily: 7 },
    });
  }
  await api.get('/api/replication_tasks/public_key');

  const gate = makeGate(source);
  const finished = await made('/api/jobs/', { commands: [shell('head -c 100000 /dev/urandom')] });
  const running = await made('/api/jobs/', { commands: [shell(gate.wait)] });
  const stateOf = async ({ id }) => (await api.get(`/api/jobs/${id}`)).body.state;
  await until(async () => (await stateOf(finished)) === 'finished' && (await stateOf(running)) === 'running');
  await gate.reached();
  return { user: await api.addUser('zoë', 'shop'), finished, running, gate };
}

/** The mode and checksum of each file that is not the database's or the running process's. */
function readFiles(stateDir) {
  const isLasting = (path) =>
    !/^(postgres|backups|local|lock|daemon\.json|audit-spool|jobs\/(?!logs\/))/.test(path);
  const paths = readdirSync(stateDir)
    .filter(isLasting)
    .flatMap((name) =>
      statSync(join(stateDir, name)).isDirectory()
        ? readdirSync(join(stateDir, name), { recursive: true }).map((path) => join(name, path))
        : name,
    );
  const files = paths.filter((path) => isLasting(path) && statSync(join(stateDir, path)).isFile());
  const describe = (path) => [
    statSync(path).mode,
    createHash('sha256').update(readFileSync(path)).digest('hex'),
  ];
  return Object.fromEntries(files.map((path) => [path, describe(join(stateDir, path))]));
}

/** Edits the text of the backup, and gives it a checksum that fits. */
function resealed(edit) {
  const whole = gunzipSync(readFileSync(file)).toString();
  const text = edit(whole.slice(0, whole.lastIndexOf('{"record":"end"')));
  return `${text}${JSON.stringify({ record: 'end', sha256: createHash('sha256').update(text).digest('hex') })}\n`;
}

const { user, finished, running, gate } = await fillSource();

t.test('a backup comes back whole in an empty state directory', async (t) => {
  const { tables, backup } = await until(async () => {
    const tables = await readTables(source.sql, RESTLESS);
    const backup = await api.post('/api/backup');
    const isUnchanged = JSON.stringify(tables) === JSON.stringify(await readTables(source.sql, RESTLESS));
    return isUnchanged && { tables, backup };
  }, 'a backup of a daemon at rest');
  t.match(backup.headers['content-disposition'], /^attachment; filename="deckhand-backup-[\d-]{15}\.gz"$/);
  writeFileSync(file, backup.bytes);
  const [models, files] = [await readModels(api), readFiles(source.stateDir)];
  const { bytes: jobLog } = await api.get(`/api/jobs/${finished.id}/log`);
  const seqAtBackup = (await api.get('/api/event_bus/')).body.seq;
  await api.put('/api/options/later', { value: 1 });
  const seqAfter = (await api.get('/api/event_bus/')).body.seq;

  const copy = new TestDaemon(options);
  t.teardown(() => copy.destroy());
  t.match(await copy.cli(['restore', file]), { exitCode: 0, stdout: /^Restored \d+ rows and \d+ files/ });
  t.strictSame(readFiles(copy.stateDir), files);
  t.hasProps(files, ['admin.key', 'machine-id', 'tls/cert.pem']);
  t.strictSame(await withStore(settingsFor(copy.stateDir), ({ sql }) => readTables(sql, RESTLESS)), tables);

  await source.stop();
  receiver.answer = () => 200;
  await copy.start();
  const restored = await apiClient(copy);
  t.equal(copy.pin, source.pin, 'clients still know its certificate');
  t.hasStrict(await readModels(restored), models);
  t.equal((await restored.get('/api/', { key: user.key })).body.user.username, 'zoë');
  t.ok((await restored.post('/api/options/kiosk_password/check', { value: 'hunter2' })).body.matches);
  t.ok((await restored.get(`/api/jobs/${finished.id}/log`)).bytes.equals(jobLog));
  t.equal((await restored.put('/api/machines/', { name: 'Next' })).body.id, 3, 'ids go on');
  t.match(await until(() => receiver.taken[0]), { alert: { message: 'Undelivered' } });

  const outcome = await until(async () => (await restored.get(`/api/jobs/${running.id}`)).body.outcome);
  t.strictSame([outcome, gate.visitors().length], ['interrupted', 1], 'a job under way is not run again');
  await t.resolves(restored.bus({ since: seqAtBackup }));
  await t.rejects(restored.bus({ since: seqAfter }), /410/, 'a client that saw more must start afresh');
  t.match(await copy.cli(['restore', file]), { exitCode: 1, stderr: /is not empty/ });
  gate.open();
  await source.start();
});

t.test('a damaged file is refused before anything is touched', async (t) => {
  const random = seeded(4);
  const [packed, damaged, target] = [readFileSync(file), join(folder, 'damaged'), join(folder, 'state')];
  const text = gunzipSync(packed);
  const flip = (bytes, at) => Buffer.from(bytes).fill(bytes[at] ^ (1 << random.int(0, 7)), at, at + 1);
  const cases = [
    '',
    '{"error":"The key or token is not known, or has lapsed"}',
    gzipSync('a log file\n'),
    packed.subarray(0, -1),
    text.subarray(0, text.lastIndexOf('\n', -2) + 1),
    Buffer.concat([packed, packed]),
    text.toString().replaceAll('\n', '\r\n'),
    resealed((text) => text.replace('"path":"admin.key"', '"path":"../admin.key"')),
    ...random.array(8, () => packed.subarray(0, random.int(1, packed.length - 1))),
    ...random.array(8, () => flip(packed, random.int(100, packed.length - 100))),
    ...random.array(8, () => flip(text, random.int(100, text.length - 1))),
  ];
  for (const content of cases) {
    writeFileSync(damaged, content);
    await t.rejects(
      restoreBackup(damaged, settingsFor(target), false),
      /is damaged, or is not a Deckhand backup/,
    );
  }
  t.match(await source.cli(['restore', damaged, '--state-dir', target]), {
    exitCode: 1,
    stderr: /is damaged/,
  });
  for (const field of ['format', 'schema']) {
    writeFileSync(
      damaged,
      resealed((text) => text.replace(new RegExp(`"${field}":\\d+`), `"${field}":999`)),
    );
    await t.rejects(
      restoreBackup(damaged, settingsFor(target), false),
      /Install that version or a later one/,
    );
  }
  await t.rejects(restoreBackup(join(folder, 'none'), settingsFor(target), false), /cannot be read/);
  await t.rejects(restoreBackup(folder, settingsFor(target), false), /is not a file/);
  t.notOk(existsSync(target));

  writeFileSync(damaged, text);
  t.strictSame(
    await verifyBackup(damaged),
    await verifyBackup(file),
    'one that a browser has unpacked is whole',
  );
  t.match(await source.cli(['restore', damaged, '--check']), { exitCode: 0, stdout: /^The backup is whole/ });
});

t.test('a restore that fails leaves nothing, and one that was cut off is not served', async (t) => {
  const [unfit, target] = [join(folder, 'unfit'), join(folder, 'state')];
  writeFileSync(
    unfit,
    resealed((text) => text.replace('\tMill\t', '\tMill\tone column more\t')),
  );
  await t.rejects(restoreBackup(unfit, settingsFor(target), false), /The restore failed/);
  t.strictSame(readdirSync(target), ['lock']);

  writeFileSync(join(target, 'restore-in-progress'), '');
  t.match(await source.cli(['serve', '--state-dir', target]), { exitCode: 1, stderr: /did not finish/ });
  t.notOk(existsSync(join(target, 'admin.key')));
});

t.test('a backup is of one moment while others write', async (t) => {
  let isWriting = true;
  const writers = [1, 2, 3].map(async () => {
    while (isWriting) await api.put('/api/machines/', { name: 'Busy' });
  });
  await until(async () => (await source.sql`select from machines where name = 'Busy'`).count > 3);
  const { bytes } = await api.post('/api/backup?skip_job_logs=yes');
  isWriting = false;
  await Promise.all(writers);
  const text = gunzipSync(bytes).toString();
  t.equal(
    text.split('\tBusy\t').length,
    text.split('"name":"Busy"').length,
    'as many machines as their events',
  );
  t.notMatch(text, '"path":"jobs/');
});

/** Resolves to the response, which nothing reads yet. */
function begin() {
  return new Promise((resolve, reject) => {
    const headers = { authorization: `Bearer ${source.key}` };
    const how = { method: 'POST', headers, rejectUnauthorized: false, agent: false };
    request(`${source.url}/api/backup`, how, resolve).on('error', reject).end();
  });
}

t.test('a backup that is cut in mid-table gives up its snapshot, and never looks whole', async (t) => {
  await source.sql`create table bulky as select ${randomBytes(2 ** 18)}::bytea as noise from generate_series(1, 80)`;
  const copying = () =>
    source.sql`select pid from pg_stat_activity where query like 'copy "bulky"%' and state <> 'idle'`;
  const beginCopy = async () => ({
    response: await begin(),
    ...(await until(async () => (await copying())[0])),
  });

  (await beginCopy()).response.destroy();
  await until(async () => (await copying()).count === 0, 'the snapshot to end');
  const { response, pid } = await beginCopy();
  await source.sql`select pg_terminate_backend(${pid})`;
  await t.rejects(response.toArray(), /aborted/);

  await source.sql`drop table bulky`;
  t.equal((await api.post('/api/backup')).status, 200);
});

onEachEngine(t, source, 'a large backup is streamed, and two may run at once', async (t) => {
  const large = join(source.stateDir, 'large', 'file');
  mkdirSync(join(large, '..'), { recursive: true });
  writeFileSync(large, randomBytes(24 * 2 ** 20));
  const [left, read] = [await begin(), await begin()];
  t.match(await api.post('/api/backup'), { status: 429, body: { error: /2 backups/ } });

  source.log.length = 0;
  left.destroy();
  t.ok(await source.logged(/A backup was cut short/));
  writeFileSync(file, Buffer.concat(await read.toArray()));
  t.ok((await verifyBackup(file)).files > 3 && statSync(file).size > 24 * 2 ** 20);
  rmSync(large);
  t.equal((await api.post('/api/backup')).status, 200);
});
