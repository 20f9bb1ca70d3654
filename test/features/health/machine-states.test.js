import { hostname, totalmem } from 'node:os';
import t from 'tap';
import { History } from '../../../dist/features/health/history.js';
import { apiClient } from '../../support/api.js';
import { startDaemon } from '../../support/daemon.js';
import { standInZpool } from '../../support/host.js';
import { until } from '../../support/wait.js';

const zpool = standInZpool();
zpool.show({ percent: 40 });
const daemon = await startDaemon(t, { env: zpool.env, settings: { STATE_POLL_SECONDS: 1 } });
const api = await apiClient(daemon);
const [state] = await until(async () => {
  const states = Object.values((await api.get('/api/machine_states/')).body);
  return states.length > 0 && states;
});
const historyOf = async (id, hours) =>
  (await api.get(`/api/machine_states/${id}/history?hours=${hours}`)).body;

t.test('the host has a state under the id of its machine', async (t) => {
  t.strictSame(Object.keys((await api.get('/api/machines/')).body), [String(state.id)]);
  t.has(state, {
    hostname: hostname(),
    memory: { total_bytes: totalmem() },
    pools: [{ capacity_percent: 40 }],
  });
  t.ok(state.uptime_seconds > 0 && state.cpu_count > 0 && state.memory.used_bytes > 0);
  const key = await api.keyFor('audit');
  for (const id of [state.id, 'local'])
    t.has((await api.get(`/api/machine_states/${id}`, { key })).body, { id: state.id, hostname: hostname() });
  t.equal((await api.get('/api/machine_states/local', { key: null })).status, 401);
});

t.test('charts have a point from the first reading on', async (t) => {
  const { step_seconds, points } = await historyOf(state.id, 1);
  t.equal(step_seconds, 60);
  t.strictSame(points[0].pools, { tank: 40 });
  t.ok(points[0].memory_percent > 0);
});

t.test('a change of health is on the event bus, and stored', async (t) => {
  const bus = await api.bus();
  zpool.show({ health: 'DEGRADED' });
  await bus.next(({ type, object }) => type === 'MachineState' && object.pools[0].health === 'DEGRADED');
  t.has((await api.get(`/api/machine_states/${state.id}`)).body, { priority: 9 });
});

t.test('history holds means, grows coarse with age, and ages out', async (t) => {
  const {
    body: { id },
  } = await api.put('/api/machines/', { name: 'retired' });
  const { sql } = daemon;
  await sql`insert into machine_states select ${id}, state from machine_states limit 1`;
  const hour = Math.floor(Date.now() / 3_600_000) * 3600;
  const add = (read_at, ...loads) =>
    new History(undefined, { pruneBefore: (days) => new Date(Date.now() - days * 86_400_000) }).add(
      { sql },
      id,
      loads.map((load) => ({ ...state, read_at, load: [load] })),
    );
  await add(hour - 401 * 86_400, 50);
  await add(hour - 10 * 86_400, 7);
  await add(hour - 3600, 1, 1, 1);
  await add(hour - 3600 + 30, 5);
  await add(hour - 3600 + 60, 12);

  const loads = async (hours) =>
    (await historyOf(id, hours)).points.map(({ time, load }) => [time - hour, load]);
  t.strictSame(await loads(3), [
    [-3600, 2],
    [-3540, 12],
  ]);
  t.strictSame(await loads(360), [
    [-10 * 86_400, 7],
    [-3600, 4],
  ]);
  t.equal((await sql`select from machine_samples where machine_id = ${id}`).count, 4);

  const bus = await api.bus();
  await api.delete(`/api/machines/${id}`);
  t.has(await bus.next(({ event, type }) => event === 'delete' && type === 'MachineState'), { id });
  t.equal((await api.get(`/api/machine_states/${id}/history`)).status, 404);
});

t.test('a state that an older daemon stored gets the newer fields', async (t) => {
  const { body: machine } = await api.put('/api/machines/', { name: 'older' });
  const keys =
    'name health explanation advice priority size_bytes allocated_bytes free_bytes capacity_percent data_errors columns devices';
  const text = 'scrub repaired 1K in 00:00:01 with 0 errors on Sun Mar 1 00:34:02 2026';
  const pool = Object.fromEntries(keys.split(' ').map((key) => [key, state.pools[0][key]]));
  const pools = [
    { ...pool, scan: { kind: 'scrub', state: 'finished', percent_done: null, ended_at: 1, text } },
  ];
  const older = { ...state, id: machine.id, pools, missing_pools: undefined, file_systems_error: undefined };
  await daemon.sql`insert into machine_states values (${machine.id}, ${JSON.stringify(older)}::text::json)`;
  t.has((await api.get(`/api/machine_states/${machine.id}`)).body, {
    missing_pools: [],
    pools: [{ used_percent: 40, scan: { repaired_bytes: 1024 } }],
  });
});

t.test('a span out of range names its field', async (t) => {
  for (const hours of [0, 9601, 'day']) t.match((await historyOf(state.id, hours)).error, /hours/);
});
