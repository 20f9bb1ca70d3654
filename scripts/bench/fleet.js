// Runs a fleet of 25 daemons beside one of 5, each on a PostgreSQL of its own. Measures what each database does at
// rest, and then how soon a job on another host gives its first output. Linux only.
// Usage: node scripts/bench/fleet.js [seconds at rest] [hosts]
import { setTimeout as delay } from 'node:timers/promises';
import { createClient, followJob } from '../../dist/client/index.js';
import { TestDaemon } from '../../test/support/daemon.js';
import { startPostgresServer } from '../../test/support/postgres-server.js';
import { listProcesses, withDescendants } from '../../test/support/processes.js';
import { against, median, percentile } from './support/figures.js';
import { cpuSeconds } from './support/usage.js';

const SIZES = [5, Number(process.argv[3] ?? 25)];
const REST_SECONDS = Number(process.argv[2] ?? 120);
/** Until the connections of the start have closed. */
const SETTLE_MS = 11_000;
const MAX_FIRST_OUTPUT_MS = 250;
/** How much more a host may cost in the large fleet than in the small one, which is the noise between runs. */
const MAX_GROWTH = 1.25;
/** As the manual advises. */
const CONNECTIONS_PER_HOST = 12;
const LOG_BYTES = 50_000_000;

const teardowns = [];

async function startServer(size) {
  const parameters = {
    shared_preload_libraries: 'pg_stat_statements',
    max_connections: CONNECTIONS_PER_HOST * size,
  };
  const server = await startPostgresServer({ teardown: (step) => teardowns.push(step) }, { parameters });
  const [url, sql] = [await server.createDatabase('fleet'), server.connectAsSuperuser()];
  teardowns.push(() => sql.end());
  await sql`create extension pg_stat_statements`;
  return { size, server, url, sql, daemons: [] };
}

/** In step, so that both fleets meet the same changes of this machine's load, and store their states as often. */
async function startDaemons(fleets) {
  const largest = Math.max(...SIZES);
  for (let step = 1; step <= largest; step++) {
    for (const { size, url, daemons } of fleets) {
      if (daemons.length >= Math.round((step * size) / largest)) continue;
      const daemon = new TestDaemon({ settings: { DATABASE_URL: url } });
      teardowns.push(() => daemon.destroy());
      daemons.push(await daemon.start());
    }
  }
}

async function readCounters({ sql, server }) {
  const [counters] = await sql`
    select sum(calls)::float8 as statements, sum(rows)::float8 as rows,
      sum(shared_blks_hit + shared_blks_read)::float8 as pages,
      coalesce(sum(calls) filter (where query ~ 'insert into machine_states'), 0)::float8 as states
    from pg_stat_statements where dbid = (select oid from pg_database where datname = 'fleet')`;
  return { ...counters, cpu: cpuSeconds(withDescendants([server.pid])) * 1000 };
}

/** From the process list, since a query would be counted as the database's work. */
function countConnections({ server }) {
  const processes = listProcesses();
  const family = new Set(withDescendants([server.pid], processes));
  return processes.filter(({ pid, command }) => family.has(pid) && command.includes('fleet fleet')).length;
}

async function measureRest(fleet) {
  const before = await readCounters(fleet);
  const connections = [];
  const end = performance.now() + REST_SECONDS * 1000;
  for (; performance.now() < end; await delay(1000)) connections.push(countConnections(fleet));
  const after = await readCounters(fleet);
  const perHostMinute = (name) => ((after[name] - before[name]) / fleet.size / REST_SECONDS) * 60;
  return {
    ...Object.fromEntries(Object.keys(after).map((name) => [name, perHostMinute(name)])),
    connections: median(connections) / fleet.size,
    mostConnections: Math.max(...connections) / fleet.size,
  };
}

function printRest([small, large]) {
  console.log(`At rest for ${REST_SECONDS} s, for each host, with ${SIZES.join(' and with ')} hosts:`);
  const both = (name) => `${small[name].toFixed(1)} and ${large[name].toFixed(1)}`;
  for (const [name, label] of [
    ['statements', 'statements'],
    ['rows', 'rows'],
    ['pages', 'pages read'],
    ['cpu', "ms of PostgreSQL's CPU"],
  ]) {
    const verdict = against(`at most ${MAX_GROWTH} times`, large[name] <= small[name] * MAX_GROWTH);
    console.log(`  ${both(name)} ${label} a minute ${verdict}`);
  }
  console.log(`  ${both('states')} stored states a minute`);
  console.log(`  ${both('connections')} connections, and at most ${both('mostConnections')}`);
}

/** From sending the request to the first byte at the client, as `deckhand run --host` has it. */
async function firstOutput(client, machine_id) {
  const started = performance.now();
  const { id } = await client.api('POST', '/api/jobs/', { commands: ['echo hello'], machine_id });
  let elapsed;
  await followJob(client, id, () => (elapsed ??= performance.now() - started));
  if (elapsed === undefined) throw new Error(`Job ${id} gave no output`);
  return elapsed;
}

async function measureJobs(client, others) {
  const [cold, warm] = [[], []];
  for (const id of others) {
    cold.push(await firstOutput(client, id));
    warm.push(await firstOutput(client, id));
  }
  console.log(`A job on each of the ${others.length} other hosts, until its first output:`);
  for (const [label, times] of [
    ["the host's first job, which starts its runner", cold],
    ['its next', warm],
  ]) {
    const [typical, slow] = [median(times), percentile(times, 0.95)];
    const verdict = against(`at most ${MAX_FIRST_OUTPUT_MS}`, slow <= MAX_FIRST_OUTPUT_MS);
    console.log(`  ${label}: median ${typical.toFixed(0)} ms, 95% within ${slow.toFixed(0)} ms ${verdict}`);
  }
}

async function measureLog(client, machine_id) {
  const commands = [`head -c ${LOG_BYTES} /dev/urandom`];
  const { id } = await client.api('POST', '/api/jobs/', { commands, machine_id });
  while ((await client.api('GET', `/api/jobs/${id}`)).state !== 'finished') await delay(100);
  let [started, bytes] = [performance.now(), 0];
  for await (const chunk of (await client.request('GET', `/api/jobs/${id}/log`)).body) bytes += chunk.length;
  console.log(
    `A log of ${bytes / 1e6} MB from another host: ${(bytes / 1000 / (performance.now() - started)).toFixed(0)} MB/s`,
  );
}

try {
  const fleets = [await startServer(SIZES[0]), await startServer(SIZES[1])];
  await startDaemons(fleets);
  console.log(`Started ${SIZES.join(' and ')} daemons in ${(performance.now() / 1000).toFixed(0)} s`);
  await delay(SETTLE_MS);
  printRest(await Promise.all(fleets.map(measureRest)));

  const [{ url, pin, key }] = fleets[1].daemons;
  const client = createClient({ url, pin, key });
  teardowns.push(() => client.close());
  const own = await client.api('GET', '/api/host');
  const others = Object.keys(await client.api('GET', '/api/machines/'))
    .map(Number)
    .filter((id) => id !== own.id);
  await measureJobs(client, others);
  await measureLog(client, others[0]);
} catch (error) {
  // Before the daemons are stopped, which takes a while.
  console.error(error);
  process.exitCode = 1;
} finally {
  for (const step of teardowns.reverse()) await step();
}
