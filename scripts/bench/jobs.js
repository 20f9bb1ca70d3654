// Times bursts of `true` jobs in a real daemon beside xargs, task-spooler and pueue, and then paging through a long history.
// Usage: node scripts/bench/jobs.js [rounds] [jobs]
import { findProgram } from '../../dist/platform/host/programs.js';
import { TestDaemon } from '../../test/support/daemon.js';
import { runnerPid } from '../../test/support/jobs.js';
import { until } from '../../test/support/wait.js';
import { against, median, percentile } from './support/figures.js';
import { timeBurst } from './support/job-burst.js';
import { timeHistory } from './support/job-history.js';
import { timePueue, timeSpawnLoop, timeTaskSpooler, timeXargs } from './support/job-peers.js';
import { cpuSeconds, pssBytes } from './support/usage.js';

const [ROUNDS = 5, SMALL = 200] = process.argv.slice(2).map(Number);
const LARGE = 10 * SMALL;
const HISTORY_SIZES = [10_000, 100_000];
const MAX_RATIO_TO_EXECA = 1.25;
const MAX_GROWTH = 12;
const MAX_P99_MS = 20;

const runnerLeaves = (daemon) => until(() => runnerPid(daemon) === undefined, 'the idle runner to leave');

/** The peers take turns with the daemon, so that a change in the machine's load meets them all. */
async function measureRound(daemon) {
  await runnerLeaves(daemon);
  const cold = await timeBurst(daemon, SMALL, SMALL);
  const runner = [runnerPid(daemon)];
  const before = [cpuSeconds(runner), cpuSeconds([daemon.pid])];
  const together = await timeBurst(daemon, SMALL, SMALL);
  const usage = {
    runnerCpu: cpuSeconds(runner) - before[0],
    daemonCpu: cpuSeconds([daemon.pid]) - before[1],
    runnerBytes: pssBytes(runner),
  };
  const singly = await timeBurst(daemon, SMALL, 1);
  const large = await timeBurst(daemon, LARGE, LARGE);
  return {
    ...usage,
    roundTrips: [cold, together, singly].flatMap((burst) => burst.roundTrips),
    largeRoundTrips: large.roundTrips,
    cold: cold.seconds,
    together: together.seconds,
    singly: singly.seconds,
    large: large.seconds,
    xargs: await timeXargs(SMALL),
    spawnLoop: await timeSpawnLoop('spawn', SMALL),
    execaLoop: await timeSpawnLoop('execa', SMALL),
    largeXargs: await timeXargs(LARGE),
    spooler: findProgram('tsp') ? await timeTaskSpooler(SMALL) : NaN,
    pueue: findProgram('pueued') ? await timePueue(SMALL) : NaN,
  };
}

function growthOf(small, large) {
  return `${(large / small).toFixed(1)} times as long ${against(`at most ${MAX_GROWTH}`, large / small <= MAX_GROWTH)}`;
}

function reportBursts(rounds) {
  const of = (name) => median(rounds.map((round) => round[name]));
  const row = (label, name, peer = 'xargs') =>
    `${label.padEnd(46)}${of(name).toFixed(2)} s, ${(of(name) / of(peer)).toFixed(2)} times ${peer === 'execaLoop' ? 'the execa loop' : 'xargs'}`;
  const latency = (name) => {
    const p99 = percentile(
      rounds.flatMap((round) => round[name]),
      0.99,
    );
    return `p99 ${p99.toFixed(1)} ms ${against(`under ${MAX_P99_MS}`, p99 < MAX_P99_MS)}`;
  };

  console.log(row(`${SMALL} jobs, xargs -P2`, 'xargs'));
  console.log(row(`${SMALL} jobs, a bare loop of Node's spawn`, 'spawnLoop'));
  console.log(row(`${SMALL} jobs, a bare loop of execa`, 'execaLoop'));
  console.log(row(`${SMALL} jobs, Deckhand, one request`, 'together'));
  console.log(
    row(`${SMALL} jobs, Deckhand, one request`, 'together', 'execaLoop'),
    against(`at most ${MAX_RATIO_TO_EXECA}`, of('together') / of('execaLoop') <= MAX_RATIO_TO_EXECA),
  );
  console.log(row(`${SMALL} jobs, Deckhand, starting its runner too`, 'cold'));
  console.log(row(`${SMALL} jobs, Deckhand, a request each`, 'singly'));
  for (const [name, peer] of Object.entries({ spooler: 'task-spooler', pueue: 'pueue' }))
    console.log(
      Number.isNaN(of(name)) ? `${peer} is not installed` : row(`${SMALL} jobs, ${peer}, a call each`, name),
    );
  console.log(row(`${LARGE} jobs, Deckhand, one request`, 'large', 'largeXargs'));
  console.log(`Ten times the jobs take ${growthOf(of('together'), of('large'))}`);
  console.log(
    `identify during ${SMALL} jobs: ${latency('roundTrips')}; during ${LARGE}: ${latency('largeRoundTrips')}`,
  );
  const perJob = (name) => `${((of(name) / SMALL) * 1000).toFixed(1)} ms`;
  console.log(
    `CPU for one job: ${perJob('runnerCpu')} in the runner and the command, ${perJob('daemonCpu')} in the daemon`,
  );
  console.log(
    `The runner takes ${(of('runnerBytes') / 1e6).toFixed(0)} MB PSS after a burst, and none once it has left`,
  );
}

async function reportHistory(daemon) {
  const totals = [];
  for (const count of HISTORY_SIZES) {
    const { seconds, pageMs } = await timeHistory(daemon, count);
    totals.push(seconds);
    const pages = Object.entries(pageMs).map(
      ([name, milliseconds]) => `${name} ${milliseconds.toFixed(1)} ms`,
    );
    console.log(`Paging through ${count} jobs: ${seconds.toFixed(2)} s. One page: ${pages.join(', ')}`);
  }
  console.log(`Ten times the history takes ${growthOf(...totals)}`);
}

const daemon = new TestDaemon({ settings: { RUNNER_IDLE_SECONDS: 2 } });
try {
  await daemon.start();
  const rounds = [];
  while (rounds.length < ROUNDS) rounds.push(await measureRound(daemon));
  await runnerLeaves(daemon);
  reportBursts(rounds);
  await reportHistory(daemon);
} finally {
  await daemon.destroy();
}
