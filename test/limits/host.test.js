import { appendFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import t from 'tap';
import { certificateAlert } from '../../dist/features/health/alerts/host.js';
import { History } from '../../dist/features/health/history.js';
import { apiClient } from '../support/api.js';
import { startCappedDaemon } from '../support/capped.js';
import { scratchFolder } from '../support/folders.js';
import { privateHost, watchAlerts, withoutNamespaces } from '../support/host.js';
import { until } from '../support/wait.js';

const folder = scratchFolder();
const percents = [0, 90, 91, 97, 98, ...Array(96).fill(1)];
const mountOf = (n) => join(folder, String(n));
// Each has 100 blocks of 64 KiB. A tmpfs is watched only when it is named like a device.
const mounts = percents.map(
  (used, n) => `mkdir '${mountOf(n)}'; mount -t tmpfs -o size=6400k /dev/d${n} '${mountOf(n)}'
    ${used > 0 ? `fallocate -l ${used * 64}k '${mountOf(n)}/file'` : ''}`,
);
const wrap = withoutNamespaces
  ? []
  : [...privateHost('full'), 'sh', '-ec', `${mounts.join('\n')}\nexec "$@"`, 'sh'];

const daemon = await startCappedDaemon(t, { wrap });
const [api, socket] = [await apiClient(daemon), await daemon.connect()];
const readLog = (args) => socket.call('rpc/logs', { action: 'read_logs', logs: 'hostinfo', ...args });

t.test(
  'the fullest 100 file systems are watched, by their thresholds',
  { skip: withoutNamespaces },
  async (t) => {
    const alerts = watchAlerts(api);
    const keyOf = (n) => `FileSystemFullAlert?mount=${mountOf(n)}`;
    await alerts.raised(keyOf(4));
    const watched = (await api.get('/api/machine_states/local')).body.file_systems.map(({ mount }) => mount);
    t.strictSame([watched.length, watched.includes(mountOf(0))], [100, false]);
    for (const [n, severity] of [undefined, undefined, 'WARNING', 'WARNING', 'PROBLEM'].entries())
      t.equal((await alerts.find(keyOf(n)))?.severity, severity, `${percents[n]}%`);
  },
);

t.test('a full history gives at most 360 points, up to the present', async (t) => {
  await until(async () => (await api.get('/api/machine_states/1')).status === 200);
  await daemon.sql`
    insert into machine_samples
    select 1, span, to_timestamp((floor(extract(epoch from now()) / span) - n) * span), 1, 1, 1, 1, '{}'
    from (values (60, 2880), (3600, 9600)) tier (span, kept), generate_series(0, kept) n
    on conflict do nothing`;
  for (const hours of [6, 7, 48, 49, 360, 361, 9600]) {
    const { points, step_seconds } = (await api.get(`/api/machine_states/1/history?hours=${hours}`)).body;
    const wanted = (hours * 3600) / step_seconds;
    t.ok(points.length <= 360 && points.length > wanted - 10, `${hours} hours: ${points.length} points`);
  }
});

t.test('history is kept by the minute for 48 hours, and by the hour for 400 days', async (t) => {
  const { sql } = daemon;
  const { body: machine } = await api.put('/api/machines/', { name: 'other' });
  const { body: state } = await api.get('/api/machine_states/local');
  const add = (read_at) =>
    new History(undefined, { pruneBefore: () => new Date() }).add({ sql }, machine.id, [
      { ...state, read_at },
    ]);
  const firstIsKept = async (span) =>
    (
      await sql`
        select from machine_samples
        where machine_id = ${machine.id} and span_seconds = ${span} and starts_at = to_timestamp(0)`
    ).count === 1;
  await add(0);
  for (const [span, seconds] of [
    [60, 48 * 3600],
    [3600, 400 * 86_400],
  ]) {
    await add(seconds - 1);
    t.equal(await firstIsKept(span), true);
    await add(seconds);
    t.equal(await firstIsKept(span), false);
  }
});

t.test('a certificate is a warning from 21 days before its end, and a problem from 7', async (t) => {
  const severity = (ms) => certificateAlert(new Date(ms), new Date(0))?.severity;
  const [warning, problem] = [21 * 86_400_000, 7 * 86_400_000];
  t.strictSame([warning + 1, warning, problem + 1, problem].map(severity), [
    undefined,
    'WARNING',
    'WARNING',
    'PROBLEM',
  ]);
});

t.test('an answer of rpc/logs ends at 1 MiB, and says where to go on', async (t) => {
  await daemon.sql`
    insert into host_log (machine_id, logged_at, message)
    select 1, now() - interval '2 days' + n * interval '1 s', rpad(n::text, 1024) from generate_series(1, 1025) n`;
  const first = await readLog({ time_format: 'relative_day', start_time: -2, end_time: -1 });
  t.equal(Object.values(first.hostinfo).join('').length, 2 ** 20);
  const rest = await readLog({
    time_format: 'epoch_mseconds',
    start_time: 0,
    end_time: first.truncated.hostinfo,
  });
  t.strictSame([Object.values(rest.hostinfo).map(Number), rest.truncated], [[1], undefined]);
});

t.test("PostgreSQL's log is emptied past 1 MiB", async (t) => {
  const file = join(daemon.stateDir, 'postgres.log');
  appendFileSync(file, '\n'.repeat(2 ** 20 + 1 - statSync(file).size));
  t.ok(await until(() => statSync(file).size < 2 ** 20));
});

t.test("the daemon's own log keeps its last 100,000 lines", async (t) => {
  await daemon.sql`
    insert into host_log (machine_id, logged_at, message)
    select 1, now() - interval '1 day' + n * interval '1 ms', 'old' from generate_series(1, 100000) n`;
  // It prunes once in 1,000 lines, and each login is one.
  const token = daemon.key;
  await Promise.all(Array.from({ length: 1000 }, () => socket.call('rpc/auth_token', { token })));
  await readLog();
  const [{ count, oldest }] = await daemon.sql`
    select count(*), (array_agg(message order by logged_at))[1] as oldest from host_log`;
  t.ok(count >= 100_000 && count < 101_000, `${count} lines`);
  t.equal(oldest, 'old', 'those from before have gone');
});

t.test('afterwards', (t) => daemon.checkSurvived(t));
