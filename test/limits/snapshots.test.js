import { writeFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import t from 'tap';
import { apiClient } from '../support/api.js';
import { startCappedDaemon } from '../support/capped.js';
import { scratchFolder } from '../support/folders.js';
import { until } from '../support/wait.js';

const [SCHEDULES, REPLICATIONS] = ['/api/snapshot_schedules/', '/api/replication_tasks/'];
const HOUR = 3600;

// No pool is needed to meet these limits.
const programs = scratchFolder();
const ZFS = `#!/bin/sh
case "$*" in
*tank/flood) head -c ${2 ** 20 + 1} /dev/zero ;;
snapshot*tank/broken@*) echo 'out of space' >&2; exit 1 ;;
esac`;
writeFileSync(join(programs, 'zfs'), ZFS, { mode: 0o755 });
writeFileSync(join(programs, 'zpool'), '#!/bin/sh\n', { mode: 0o755 });
const daemon = await startCappedDaemon(t, { env: { PATH: programs + delimiter + process.env.PATH } });
const api = await apiClient(daemon);
const { sql } = daemon;

const schedule = (fields) =>
  api.put(SCHEDULES, { dataset: 'tank', frequency: 'manual', retention: { last: 1 }, ...fields });
const replicate = (fields) =>
  api.put(REPLICATIONS, { dataset: 'tank', target: 'vault/tank', frequency: 'manual', ...fields });
const take = (fields) => api.post('/api/snapshots/', { dataset: 'tank', recursive: false, ...fields });
const named = (length, start = 'tank/') => start.padEnd(length, 'x');
const definitions = async () => [...(await sql`select definition from preserver_tasks order by id`)];
const RULES = ['last', 'hourly', 'daily', 'weekly', 'monthly', 'yearly'];

// The word by which a refusal names what is tried, its limit, and the request.
const LIMITS = [
  ['dataset', 255, (size) => schedule({ dataset: named(size) })],
  ['target', 255, (size) => replicate({ target: named(size, 'vault/') })],
  ['full name', 255, (size) => take({ snapshot: 'x'.repeat(size - 'tank@'.length) })],
  ['comment', 250, (size) => take({ comment: 'x'.repeat(size) })],
  ['frequency', 200, (size) => schedule({ frequency: '0 0 1 1'.padEnd(size - 1) + '*' })],
  ['exclude', 1000, (size) => schedule({ exclude: Array.from({ length: size }, (_, n) => `tank/${n}`) })],
  ...RULES.map((rule) => [rule, 1_000_000, (size) => schedule({ retention: { [rule]: size } })]),
  ['bandwidth_limit', 2 ** 40, (size) => replicate({ target: 'vault/fast', bandwidth_limit: size })],
  ['password', 1000, (size) => replicate({ target: 'vault/other', password: 'x'.repeat(size) })],
];

for (const [what, limit, send] of LIMITS) {
  t.test(`${what}: ${limit}`, async (t) => {
    const before = await definitions();
    const { status, body } = await send(limit + 1);
    t.match([status, body.error], [400, new RegExp(`${what}.*\\b${limit}\\b`)]);
    t.strictSame(await definitions(), before);
    t.match(await send(limit), { status: 201 });
  });
}

t.test('a line of a listing has at most 1 MiB', async (t) => {
  t.match(await api.get('/api/snapshots/?dataset=tank/flood'), {
    status: 424,
    body: { error: /over 1 MiB/ },
  });
  await daemon.checkSurvived(t);
});

t.test('what the daemon finds at its start', async (t) => {
  const now = Math.round(Date.now() / 1000);
  const seed = async (dataset, status) => {
    const { id } = (await schedule({ dataset, frequency: '0 0 29 2 *', recursive: false })).body;
    await sql`update preserver_tasks set status = status || ${sql.json(status)} where id = ${id}`;
    return async () => (await api.get(SCHEDULES + id)).body;
  };
  const slightlyAhead = await seed('tank/a', { last_run: now + 3 * HOUR });
  const farAhead = await seed('tank/b', { last_run: now + 3 * HOUR + 300 });
  const failing = await seed('tank/broken', { failures: 20, next_run: now });
  await sql`
    insert into preserver_tasks (machine_id, kind, tag, definition, status)
    select machine_id, kind, 'seed' || n, definition, status
    from (select * from preserver_tasks order by id limit 1) first,
      generate_series(1, 499 - (select count(*) from preserver_tasks)) n`;
  await daemon.restart();

  await t.test('a clock that went back by more than 3 hours restarts a schedule', async (t) => {
    await until(async () => (await farAhead()).last_run <= Date.now() / 1000);
    t.equal((await slightlyAhead()).last_run, now + 3 * HOUR);
  });

  await t.test('a retry waits an hour at most', async (t) => {
    await until(async () => (await failing()).failures === 21);
    const wait = (await failing()).next_run - HOUR;
    t.ok(wait >= now - 1 && wait <= Date.now() / 1000 + 1);
  });

  await t.test('a host has 500 tasks of all kinds', async (t) => {
    const { status, body: last } = await schedule();
    t.equal(status, 201);
    const scrub = () => api.put('/api/scrub_schedules/', { pool: 'tank', frequency: 'manual' });
    for (const add of [schedule, scrub, () => replicate({ target: 'vault/late' })])
      t.match(await add(), { status: 409, body: { error: /at most 500 schedules and replication tasks/ } });
    t.equal((await definitions()).length, 500);
    t.equal((await api.patch(SCHEDULES + last.id, { enabled: false })).status, 200, 'each can be changed');
    await api.delete(SCHEDULES + last.id);
    t.equal((await scrub()).status, 201, 'and deleting one makes room');
  });
});

t.test('afterwards', (t) => daemon.checkSurvived(t));
