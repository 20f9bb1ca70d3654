// Times filling the journal, resuming from it and starting the daemon, at two journal lengths.
// Usage: node scripts/bench/journal.js
import { numbered, snapshotSeen } from '../../test/support/lpreserver.js';
import { until } from '../../test/support/wait.js';
import { startDeckhand } from './support/brokers.js';
import { against, median } from './support/figures.js';

const LENGTHS = [100_000, 1_000_000];
const MISSED_EVENTS = 500;
const ROUNDS = 7;

const { daemon, prepare, stop } = await startDeckhand('auto');
const head = async () => (await daemon.sql`select seq from journal_head`)[0].seq;

async function timed(work) {
  const started = performance.now();
  await work();
  return performance.now() - started;
}

async function medianOf(measure) {
  const times = [];
  while (times.length < ROUNDS) times.push(await measure());
  return median(times);
}

async function timeResume(lastLabel) {
  const [socket, since] = [await daemon.connect(), (await head()) - MISSED_EVENTS];
  const milliseconds = await timed(() =>
    socket.subscribe('life-preserver', since).then(() => snapshotSeen(socket, lastLabel)),
  );
  await socket.close();
  return milliseconds;
}

async function timeStart() {
  await daemon.stop();
  return timed(async () => {
    await daemon.start();
    const { status } = await daemon.http('GET', '/api/machines/');
    if (status !== 200) throw new Error(`The first reply was a ${status}`);
  });
}

try {
  for (const length of LENGTHS) {
    const labels = numbered(`to-${length}`, length - (await head()));
    const publish = prepare(labels);
    const fillMs = await timed(
      () => (publish(), until(async () => (await head()) >= length, 'the journal', 600_000)),
    );
    const resumeMs = await medianOf(() => timeResume(labels.at(-1)));
    const startMs = await medianOf(timeStart);
    console.log(
      `A journal of ${length} events: ${Math.round((labels.length / fillMs) * 1000)} written a second; ` +
        `${resumeMs.toFixed(1)} ms to resume ${MISSED_EVENTS} behind; ` +
        `${(startMs / 1000).toFixed(2)} s from start to first reply ${against('at most 1', startMs <= 1000)}`,
    );
  }
} finally {
  await stop();
}
