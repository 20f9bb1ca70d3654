import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as delay } from 'node:timers/promises';
import t from 'tap';
import { startFleet } from '../../support/fleet.js';
import { jobClient, shell } from '../../support/jobs.js';
import { seeded } from '../../support/random.js';
import { startWebReceiver } from '../../support/receivers.js';
import { randomWriter, Replica } from '../../support/replica.js';
import { until } from '../../support/wait.js';
import { startZfs, withoutZfs } from '../../support/zfs.js';

const STOCK = 1_000_000;
/** Acknowledged by each host before, between and after the database's restarts. */
const WRITES_PER_STAGE = 15;

const zfs = withoutZfs ? undefined : await startZfs(t);
const { server, hosts } = await startFleet(t, { wrap: zfs?.wrap, settings: { STATE_POLL_SECONDS: 3600 } });
const [alpha, beta, gamma] = hosts;
const { sql } = alpha;
const read = async (host, path) => (await host.api.get(path)).body;
const count = (list, value) => list.filter((entry) => entry === value).length;

t.test('each daemon is a machine with its live state, and any of them shows all', async (t) => {
  const ids = hosts.map(({ machineId }) => machineId).sort();
  t.equal(new Set(ids).size, 3);
  await until(async () => (await sql`select from machine_states`).count === 3);
  for (const host of hosts) {
    const machines = Object.values(await read(host, '/api/machines/'));
    t.strictSame(
      machines.map(({ id, online }) => [id, online]),
      ids.map((id) => [id, true]),
    );
    t.strictSame(Object.keys(await read(host, '/api/machine_states/')).map(Number), ids);
  }
});

t.test("the server's JIT, which would stall small queries, is off for a daemon", async (t) => {
  t.strictSame(
    [...(await sql`select setting, source from pg_settings where name = 'jit'`)].map(
      ({ setting, source }) => [setting, source],
    ),
    [['off', 'session']],
  );
});

t.test('users, keys and options are those of the whole fleet', async (t) => {
  const user = await alpha.api.addUser('roamer', 'audit');
  await until(async () => (await beta.api.get('/api/', { key: user.key })).status === 200);
  const bus = await beta.api.bus({ key: user.key });
  await gamma.api.put('/api/options/timezone', { value: 'Asia/Tokyo' });
  t.equal((await bus.next(({ type }) => type === 'Option')).object.value, 'Asia/Tokyo');
  await gamma.api.delete(`/api/users/${user.id}`);
  t.equal((await bus.closed).code, 1008, 'a key that one daemon revokes ends its sockets on the others');
});

t.test('a job runs on its own host, and the others show it', async (t) => {
  const bus = await gamma.api.bus({ types: 'Job' });
  const [onAlpha, onBeta] = [await jobClient(alpha), await jobClient(beta)];
  const { body: job } = await beta.api.post('/api/jobs/', {
    commands: ['date +%Z'],
    process_id: 'who',
  });
  const { object } = await bus.next(({ object }) => object.state === 'finished');
  t.match(object, { id: job.id, machine_id: beta.machineId, outcome: 'succeeded' });
  t.strictSame(await read(alpha, `/api/jobs/${job.id}`), object);
  t.equal(await read(beta, `/api/jobs/${job.id}/log`), 'beta\n');

  await beta.api.patch(`/api/machines/${beta.machineId}`, { name: 'second' });
  t.match((await alpha.cli(['jobs'])).stdout, new RegExp(`^JOB +HOST .*\\n${job.id} +second `));
  t.match((await alpha.cli(['jobs', 'who'])).stdout, /^Host +second$/m);

  await onBeta.finished('who');
  await onAlpha.run('true', 'later');
  t.strictSame(onAlpha.eventsOf('who'), [], "a SysAdm socket hears only its own daemon's jobs");
});

t.test('a schedule runs on its own host', { skip: withoutZfs }, async (t) => {
  const pool = await zfs.createPool();
  const fields = { dataset: pool.name, frequency: '* * * * * *', retention: { hourly: 1 } };
  const { body: schedule } = await beta.api.put('/api/snapshot_schedules/', fields);
  const path = `/api/snapshot_schedules/${schedule.id}`;
  // All three reach the pool, and this one reads the schedule from the database as it starts.
  await gamma.restart();
  const since = Date.now() / 1000;
  const shown = await until(async () => {
    const current = await read(gamma, path);
    return current.last_success > since + 1 && current;
  });
  t.equal(shown.machine_id, beta.machineId);
  t.match((await gamma.api.patch(path, { frequency: 'manual' })).body, {
    machine_id: beta.machineId,
    frequency: 'manual',
  });
  await until(async () => (await gamma.api.post(`${path}/run`)).status === 202);
  t.equal((await gamma.api.post(`${path}/dry_run`)).status, 200);
  t.equal((await gamma.api.delete(path)).status, 204);
  const runners = await sql`select distinct machine_id from events where topic = 'life-preserver'`;
  t.strictSame([...runners], [{ machine_id: beta.machineId }]);
});

/** Keeps a host writing, and notes the status that each numbered write got. */
function startLoad(host, { point, item, channel, runs }) {
  const load = { acknowledged: 0, refused: 0, isOn: true, writes: [] };
  const kinds = {
    job: (name) => [
      'POST',
      '/api/jobs/',
      { process_id: name, commands: [shell(`echo ${name} $(date +%Z) >> ${runs}`)] },
    ],
    alert: (name) => ['PUT', `/api/alerts/?notify=${channel.id}`, { key: name, message: name }],
    take: () => ['POST', `/api/inventory/${point.id}/adjust`, { item_id: item.id, delta: -1 }],
  };
  const keepDoing = async (write) => {
    while (load.isOn) {
      if ((await write()) !== 503) continue;
      load.refused += 1;
      await delay(50);
    }
  };
  const numbered = async () => {
    const kind = Object.keys(kinds)[load.writes.length % 3];
    const name = `${host.name}-${load.writes.length}`;
    const [method, path, body] = kinds[kind](name);
    const { status } = await host.api.request(method, path, { body });
    load.writes.push({ kind, name, status, host });
    if (status < 300) load.acknowledged += 1;
    return status;
  };
  const random = randomWriter(seeded(host.machineId));
  load.done = Promise.all([keepDoing(numbered), keepDoing(() => random(host.api))]);
  return load;
}

t.test('the database is restarted under load', async (t) => {
  const receiver = await startWebReceiver(t);
  const make = async (path, body) => (await alpha.api.put(path, body)).body;
  const channel = await make('/api/options/notify_channels/', {
    name: 'Hook',
    url: receiver.url,
    min_severity: null,
  });
  const item = await make('/api/inventory_items/', { name: 'Screw' });
  const point = await make('/api/inventory/', { name: 'Bin', items: { [item.id]: STOCK } });
  const runs = join(alpha.folder, 'runs');
  const steady = await Promise.all(hosts.map(({ api }) => Replica.start(api)));
  const roaming = await Replica.start(alpha.api);

  const loads = hosts.map((host) => startLoad(host, { point, item, channel, runs }));
  const eachHasMore = (field, more) => {
    const goals = loads.map((load) => load[field] + more);
    const reached = until(
      () => loads.every((load, index) => load[field] >= goals[index]),
      `more ${field} writes`,
    );
    return Promise.race([reached, ...loads.map(({ done }) => done)]);
  };
  try {
    for (const [signal, next] of [
      ['SIGINT', beta],
      ['SIGQUIT', gamma],
    ]) {
      await eachHasMore('acknowledged', WRITES_PER_STAGE);
      await roaming.reconnect(next.api, 5);
      await server.stop(signal);
      await eachHasMore('refused', 2);
      await server.start();
    }
    await eachHasMore('acknowledged', WRITES_PER_STAGE);
  } finally {
    for (const load of loads) load.isOn = false;
    await Promise.all(loads.map(({ done }) => done));
  }
  // A replay that an outage cuts short ends its link, and the reader resumes.
  await roaming.reconnect(gamma.api);
  const writes = loads.flatMap((load) => load.writes);
  const acknowledged = (kind) => writes.filter((write) => write.kind === kind && write.status < 300);
  await until(
    async () =>
      (await sql`select from jobs where state <> 'finished' union all select from notifications`).count === 0,
  );

  await t.test('each write was taken or got a 503', async (t) => {
    t.strictSame(
      writes
        .filter(({ status }) => status >= 300 && status !== 503)
        .map(({ name, status }) => [name, status]),
      [],
    );
    const taken = STOCK - (await read(gamma, `/api/inventory/${point.id}`)).items[item.id];
    // A write whose commit was cut off may have happened. Each host had one under way at each restart.
    const unacknowledged = taken - acknowledged('take').length;
    t.ok(unacknowledged >= 0 && unacknowledged <= 2 * hosts.length, `${taken} were taken from stock`);
  });

  await t.test('each job ran once, on its own host', async (t) => {
    const lines = readFileSync(runs, 'utf8').trim().split('\n');
    t.strictSame(
      acknowledged('job')
        .filter(({ name, host }) => count(lines, `${name} ${host.name}`) !== 1)
        .map(({ name }) => name),
      [],
    );
    const stored =
      await sql`select process_id from jobs where outcome = 'succeeded' and process_id like '%-%'`;
    t.strictSame(
      lines.map((line) => line.split(' ')[0]).sort(),
      [...stored].map(({ process_id }) => process_id).sort(),
    );
  });

  await t.test('each notification went out once', async (t) => {
    const heard = receiver.attempts.map(({ body }) => body.alert.message);
    t.strictSame(
      acknowledged('alert')
        .filter(({ name }) => !heard.includes(name))
        .map(({ name }) => name),
      [],
    );
    t.equal(new Set(heard).size, heard.length);
  });

  await t.test('each bus carried every change of all, once and in order', async (t) => {
    for (const [index, replica] of [...steady, roaming].entries()) {
      t.strictSame(...(await replica.settle(hosts[(index + 1) % hosts.length].api)));
      t.strictSame(replica.seqs, await replica.journalledSeqs(sql));
    }
  });

  await t.test('no host was taken for silent, and no password was logged', async (t) => {
    t.equal((await sql`select from events where data like '%SilentHostAlert%'`).count, 0);
    t.notMatch(JSON.stringify(hosts.map(({ log }) => log)), new URL(alpha.settings.DATABASE_URL).password);
  });
});
