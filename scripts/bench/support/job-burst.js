// One burst of `true` jobs through a daemon's socket.
import { setTimeout as delay } from 'node:timers/promises';

const PROBE_PAUSE_MS = 5;
const DEADLINE_PER_JOB_MS = 1000;

/** Asks `identify` until the returned function is called, which gives the round trips. */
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

/** From the first request to the last `finished`, with `identify` asked on another socket meanwhile. */
export async function timeBurst(daemon, count, jobsPerRequest) {
  const [socket, prober] = await Promise.all([daemon.connect(), daemon.connect()]);
  await socket.subscribe('dispatcher');
  const names = Array.from({ length: count }, (_, index) => `job-${index}`);
  const stopProbing = probe(prober);
  const started = performance.now();
  for (let first = 0; first < count; first += jobsPerRequest) {
    const jobs = Object.fromEntries(names.slice(first, first + jobsPerRequest).map((name) => [name, 'true']));
    socket.send({ namespace: 'rpc', name: 'dispatcher', id: names[first], args: { action: 'run', ...jobs } });
  }
  let finished = 0;
  const isLast = ({ name, args }) => name === 'error' || (args.state === 'finished' && ++finished === count);
  const last = await socket.next(isLast, count * DEADLINE_PER_JOB_MS);
  const seconds = (performance.now() - started) / 1000;
  const roundTrips = await stopProbing();
  if (last.name === 'error') throw new Error(last.args.detail);
  checkEvents(socket.events('dispatcher'), names);
  await Promise.all([socket.close(), prober.close()]);
  return { seconds, roundTrips };
}
