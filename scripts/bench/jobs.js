// Times bursts of `true` jobs in a real daemon, from submitted to finished, beside xargs and task-spooler.
// Usage: node scripts/bench/jobs.js [rounds]
import { join } from 'node:path';
import { setTimeout as delay } from 'node:timers/promises';
import { execa } from 'execa';
import { findProgram } from '../../dist/host/programs.js';
import { TestDaemon } from '../../test/support/daemon.js';
import { scratchFolder } from '../../test/support/folders.js';
import { runnerPid } from '../../test/support/jobs.js';
import { until } from '../../test/support/wait.js';

const [SMALL, LARGE] = [200, 2000];
const MAX_RATIO_TO_XARGS = 1.6;
const MAX_GROWTH = 12;
const MAX_P99_MS = 20;
const PROBE_PAUSE_MS = 5;

function percentile(values, share) {
  return values.toSorted((a, b) => a - b)[Math.ceil(values.length * share) - 1];
}

async function secondsOf(work) {
  const started = performance.now();
  await work();
  return (performance.now() - started) / 1000;
}

function timeXargs(count) {
  return secondsOf(() => execa('xargs', ['-P2', '-n1', 'true'], { input: 'job\n'.repeat(count) }));
}

/** On a server of its own that is already up, with two slots, and like Deckhand with no file for no output. */
async function timeTaskSpooler(count) {
  const folder = scratchFolder();
  const run = execa({ env: { TS_SOCKET: join(folder, 'socket'), TMPDIR: folder }, stdin: 'ignore' });
  await run('tsp', ['-S', '2']);
  try {
    const script = `for job in $(seq ${count}); do tsp -n true; done; tsp -w ${count - 2}; tsp -w`;
    const seconds = await secondsOf(() => run('sh', ['-c', script], { stdout: 'ignore', stderr: 'ignore' }));
    await until(async () => (await run('tsp')).stdout.match(/ finished /g)?.length === count);
    return seconds;
  } finally {
    await run('tsp', ['-K']);
  }
}

/** Asks `identify` on a socket of its own until the returned function is called, which gives the round trips. */
function probe(socket) {
  const roundTrips = [];
  let isDone = false;
  const probing = (async () => {
    for (; !isDone; await delay(PROBE_PAUSE_MS)) {
      const sent = performance.now();
      await socket.call('rpc/identify');
      roundTrips.push(performance.now() - sent);
    }
  })();
  return () => {
    isDone = true;
    return probing.then(() => roundTrips);
  };
}

function checkEvents(events, names) {
  const histories = new Map(names.map((name) => [name, []]));
  for (const { process_id, state, outcome } of events) histories.get(process_id).push(outcome ?? state);
  for (const [name, history] of histories) {
    if (history.join() !== 'pending,running,succeeded') throw new Error(`The job ${name} gave: ${history}`);
  }
}

/** Each job is a request of its own, as it is for task-spooler. */
async function timeDeckhand(daemon, count) {
  const [socket, prober] = await Promise.all([daemon.connect(), daemon.connect()]);
  await socket.subscribe('dispatcher');
  const names = Array.from({ length: count }, (_, index) => `job-${index}`);
  const stopProbing = probe(prober);
  const seconds = await secondsOf(async () => {
    for (const name of names) {
      socket.send({
        namespace: 'rpc',
        name: 'dispatcher',
        id: name,
        args: { action: 'run', [name]: 'true' },
      });
    }
    let finished = 0;
    const isLast = ({ name, args }) => {
      if (name === 'error') throw new Error(args.detail);
      return args.state === 'finished' && ++finished === count;
    };
    await socket.next(isLast, count * 1000);
  });
  const roundTrips = await stopProbing();
  checkEvents(socket.events('dispatcher'), names);
  await Promise.all([socket.close(), prober.close()]);
  return { seconds, roundTrips };
}

/** The peers take turns with the daemon, so that a change in the machine's load meets them all. */
async function measureRound(daemon) {
  await until(() => runnerPid(daemon) === undefined, 'the idle runner to leave');
  const cold = await timeDeckhand(daemon, SMALL);
  const warm = await timeDeckhand(daemon, SMALL);
  const large = await timeDeckhand(daemon, LARGE);
  return {
    roundTrips: [cold, warm, large].flatMap((run) => run.roundTrips),
    coldSeconds: cold.seconds,
    warmSeconds: warm.seconds,
    largeSeconds: large.seconds,
    xargsSeconds: await timeXargs(SMALL),
    largeXargsSeconds: await timeXargs(LARGE),
    spoolerSeconds: findProgram('tsp') ? await timeTaskSpooler(SMALL) : NaN,
  };
}

/** Median seconds of each contender, and the round trips over all rounds. A cold run has to start the runner. */
export async function benchJobs(rounds = 5) {
  const daemon = new TestDaemon({ settings: { RUNNER_IDLE_SECONDS: 1 } });
  const runs = [];
  try {
    await daemon.start();
    while (runs.length < rounds) runs.push(await measureRound(daemon));
  } finally {
    await daemon.destroy();
  }
  const median = (name) =>
    percentile(
      runs.map((run) => run[name]),
      0.5,
    );
  const timed = Object.keys(runs[0]).filter((name) => name.endsWith('Seconds'));
  const medians = Object.fromEntries(timed.map((name) => [name, median(name)]));
  const p99Ms = percentile(
    runs.flatMap((run) => run.roundTrips),
    0.99,
  );
  const { warmSeconds, largeSeconds, xargsSeconds, spoolerSeconds } = medians;
  const [ratioToXargs, growth] = [warmSeconds / xargsSeconds, largeSeconds / warmSeconds];
  const isMet =
    ratioToXargs <= MAX_RATIO_TO_XARGS &&
    warmSeconds < spoolerSeconds &&
    growth <= MAX_GROWTH &&
    p99Ms < MAX_P99_MS;
  return { ...medians, ratioToXargs, growth, p99Ms, isMet };
}

if (process.argv[1] === import.meta.filename) {
  const result = await benchJobs(Number(process.argv[2] ?? 5));
  const row = (name, seconds, xargs = result.xargsSeconds) =>
    console.log(`${name.padEnd(44)}${seconds.toFixed(2)} s, ${(seconds / xargs).toFixed(2)} times xargs`);
  row(`${SMALL} jobs, xargs -P2`, result.xargsSeconds);
  if (Number.isNaN(result.spoolerSeconds)) console.log('task-spooler (tsp) is not installed');
  else row(`${SMALL} jobs, task-spooler`, result.spoolerSeconds);
  row(`${SMALL} jobs, Deckhand (at most ${MAX_RATIO_TO_XARGS} times)`, result.warmSeconds);
  row(`${SMALL} jobs, Deckhand, starting its runner`, result.coldSeconds);
  row(`${LARGE} jobs, Deckhand`, result.largeSeconds, result.largeXargsSeconds);
  console.log(`Ten times the jobs take ${result.growth.toFixed(1)} times as long (at most ${MAX_GROWTH})`);
  console.log(`identify meanwhile: p99 ${result.p99Ms.toFixed(1)} ms (under ${MAX_P99_MS})`);
  if (!result.isMet) process.exitCode = 1;
}
