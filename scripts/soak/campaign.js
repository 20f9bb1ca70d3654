// One campaign, inside the namespaces of isolate.js. Its last line of output is the result, as JSON.
import { seeded } from '../../test/support/random.js';
import { checkAlarms } from './checks/alarms.js';
import { checkJobs } from './checks/jobs.js';
import { checkLeftovers, checkRest, measureRest } from './checks/leaks.js';
import { checkLogs } from './checks/log.js';
import { watchMemory } from './checks/memory.js';
import { checkLogLines, checkStreams, readJournal } from './checks/streams.js';
import { checkAlerts, checkInventory } from './checks/writes.js';
import { Findings } from './findings.js';
import { Rig } from './rig/rig.js';
import { drawFaults, strike } from './schedule.js';
import { PoolFaults } from './work/pool-faults.js';
import { Readers } from './work/readers.js';
import { ScheduleWork } from './work/schedules.js';
import { Writers } from './work/writers.js';

const plan = JSON.parse(process.argv[2]);
const random = seeded(plan.seed);
const faults = plan.minutes > 0 ? [] : drawFaults(random, plan);
const findings = new Findings(plan.patienceMs);
const counts = {};

async function underLoad(rig, writers, work) {
  const readers = await Readers.open(rig, findings);
  writers.start();
  await writers.progress();
  await work();
  await writers.progress();
  await writers.stop();
  const journal = await readJournal(rig, writers.logLines.at(-1), findings);
  await readers.catchUp(journal);
  readers.close();
  checkStreams(readers, journal, findings);
  return { readers, journal };
}

async function run(rig) {
  const writers = await Writers.prepare(rig, random, findings);
  // What a daemon opens on first use is no leak, so the measure is taken after some work.
  await underLoad(rig, writers, () => undefined);
  const rest = await measureRest(rig);

  const schedules = new ScheduleWork(rig, findings);
  const poolFaults = new PoolFaults(rig, seeded(plan.seed), findings);
  const { readers, journal } = await underLoad(rig, writers, async () => {
    await schedules.start();
    poolFaults.start();
    if (plan.minutes > 0) await watchMemory(rig, plan.minutes, findings);
    else await strike(faults, { rig, writers, poolFaults, findings });
    await Promise.all([poolFaults.stop(), schedules.stop()]);
  });
  const client = rig.connect('direct');
  Object.assign(counts, {
    faults: faults.length,
    ...checkAlarms(rig, poolFaults.injected, findings),
    ...writers.counts,
    ...(await checkJobs(client, rig, writers.jobs, journal, findings)),
    ...(await schedules.check(client)),
    events: journal.length,
    ...readers.counts,
  });
  await checkAlerts(client, writers.alerts, findings);
  await checkInventory(client, writers.inventory, findings);
  checkLogLines(writers.logLines, journal, findings);
  client.close();

  Object.assign(counts, await checkRest(rig, rest, findings));
  await rig.stop();
  await checkLeftovers(findings);
}

const started = Date.now();
const rig = await Rig.start(
  { engine: plan.engine, hasWrongClock: faults.some(({ kind }) => kind === 'jump-clock') },
  findings,
);
await run(rig).catch((error) => findings.add('recovery', error.stack));
await rig.pool.stop();
checkLogs(rig, findings);
counts.seconds = Math.round((Date.now() - started) / 1000);
for (const [name, count] of Object.entries(counts)) console.log(`${String(count).padStart(9)} ${name}`);
process.stdout.write(`${JSON.stringify({ findings: findings.all, counts })}\n`, () => process.exit());
