import t from 'tap';
import { apiClient } from '../../support/api.js';
import { startDaemon } from '../../support/daemon.js';
import { logSnapshots } from '../../support/lpreserver.js';
import { seeded } from '../../support/random.js';
import { until } from '../../support/wait.js';

const daemon = await startDaemon(t);
const api = await apiClient(daemon);
const page = async (query = '', options) => (await api.get(`/api/activity/?${query}`, options)).body;
const texts = async (query, options) =>
  (await page(query, options)).entries.map(({ text }) => text).reverse();

async function walk(path, query) {
  const found = { entries: [], pages: 0 };
  for (let before = ''; before !== null; found.pages++) {
    const { body } = await api.get(`${path}?${query}${before && `&before=${before}`}`);
    found.entries.push(...body.entries);
    before = body.next;
  }
  return found;
}

t.test('one timeline has changes, logins, alerts, jobs and snapshots', async (t) => {
  const bob = await api.addUser('bob', 'admin');
  await daemon.connect(bob);
  const { body: job } = await api.post('/api/jobs/', { commands: ['false'], process_id: 'backup' }, bob);
  await until(async () => (await api.get(`/api/jobs/${job.id}`)).body.state === 'finished');
  const { body: alert } = await api.put('/api/alerts/', {
    key: 'fan',
    message: 'The fan is slow',
    severity: 'WARNING',
  });
  await api.delete(`/api/alerts/${alert.id}`, bob);
  logSnapshots(daemon, ['tank']);
  await until(async () => (await texts('kind=snapshot')).length > 0);

  t.match(await texts('username=bob&kind=login,change'), [
    'Log in',
    /^Start a job.*: backup/,
    /^Dismiss an alert: The fan is slow/,
  ]);
  t.match(await page('kind=job'), {
    entries: [{ text: /^Job backup failed with exit code 1 after/, job_id: job.id, is_problem: true }],
  });
  t.strictSame(await texts('kind=alert&search=fan'), [
    'Raised (WARNING): The fan is slow',
    'Dismissed: The fan is slow',
  ]);
  await api.post('/api/jobs/', { commands: ['true'], process_id: 'backup' });
  await until(async () => (await texts('kind=alert&search=backup')).length === 2);
  t.match(await texts('kind=alert&search=backup'), [/^Raised.*backup/, /^Cleared: .*backup/]);
  t.match(await texts('kind=job&problems=1', { headers: { 'accept-language': 'de' } }), [
    /^Der Auftrag backup/,
  ]);
  t.ok((await page('problems=1')).entries.every((entry) => entry.is_problem));

  const key = await api.keyFor('audit');
  const { entries, kinds } = await page('', { key });
  t.strictSame([kinds, new Set(entries.map(({ kind }) => kind)).size], [['alert', 'job', 'snapshot'], 3]);
  t.equal((await api.get('/api/activity/?kind=job,change', { key })).status, 403);
});

t.test('deckhand log prints it, oldest first', async (t) => {
  const { stdout } = await daemon.cli(['log', '--by', 'bob', '--kind', 'logins', '--kind', 'job']);
  t.match(stdout.split('\n'), [
    /^TIME +KIND +USER +WHAT$/,
    /login +bob +Log in +from 127\.0\.0\.1, key:2$/,
    /job +bob +Job backup failed.*\[false\]$/,
  ]);
  t.match(JSON.parse((await daemon.cli(['log', '-n', '2', '--json'])).stdout), { length: 2 });
  t.match(await daemon.cli(['log', '--until', '2001-01-01']), {
    stdout: /^$/,
    stderr: /^Nothing since 2000-12-31/,
  });
  t.match(await daemon.cli(['log', '--kind', 'disk']), { exitCode: 2, stderr: /change, login, alert/ });
});

t.test('pages miss and repeat nothing, although many entries share an instant', async (t) => {
  const random = seeded(7);
  const times = () => random.array(60, () => 1e9 + random.int(0, 5) / 1000).join();
  for (const kind of ['change', 'login']) {
    await daemon.sql`
      insert into audit_entries (ref, at, machine_id, host, kind, address, action, summary, outcome, share, size)
      select gen_random_uuid(), to_timestamp(at), 9, 'old', ${kind}, '', 'a', 's', 'succeeded', 'admin', 0
      from unnest(string_to_array(${times()}, ',')::float8[]) as at`;
  }
  await daemon.sql`
    insert into jobs (machine_id, process_id, commands, username, state, outcome, spool_id, created_at, finished_at)
    select 1, 'old', '{true}', 'old', 'finished', 'succeeded', '', to_timestamp(at), to_timestamp(at)
    from unnest(string_to_array(${times()}, ',')::float8[]) as at`;
  for (const [path, count] of [
    ['/api/activity/', 180],
    ['/api/audit/', 120],
  ]) {
    const { entries } = await walk(path, 'to=2001-12-31&limit=1000');
    t.equal(new Set(entries.map(({ id }) => id)).size, count);
    t.ok(entries.every(({ time }, index) => index === 0 || time <= entries[index - 1].time));
    t.strictSame((await walk(path, 'to=2001-12-31&limit=13')).entries, entries, path);
  }
});

t.test(
  'a rare match far back takes several requests, and keeps its place among the other kinds',
  async (t) => {
    await daemon.sql`
    insert into audit_entries (ref, at, machine_id, host, kind, address, action, summary, outcome, share, size)
    select gen_random_uuid(), to_timestamp(1.1e9 + n), 9, 'old', 'change', '', 'a',
      case when n in (1, 15000) then 'needle ' || n else 'hay' end, 'succeeded', 'admin', 0
    from generate_series(1, 21000) n`;
    await daemon.sql`
    insert into jobs (machine_id, process_id, commands, username, state, outcome, spool_id, created_at, finished_at)
    values (1, 'needle', '{true}', 'old', 'finished', 'succeeded', '', to_timestamp(1.1e9 + 5), to_timestamp(1.1e9 + 5))`;
    const { entries, pages } = await walk('/api/activity/', 'search=needle');
    t.match([pages, entries.map(({ text }) => text)], [3, ['needle 15000', /^Job needle/, 'needle 1']]);
    t.strictSame(
      (await walk('/api/audit/', 'search=needle')).entries.map(({ summary }) => summary),
      ['needle 15000', 'needle 1'],
    );
  },
);
