// Measures a replication run with 1,000,000 snapshots on each side, and a page of them as the daemon lists it.
// `zfs` is a stand-in that prints them.
// Usage: node scripts/bench/listing.js
import { monitorEventLoopDelay } from 'node:perf_hooks';
import { MAX_PAGE_SIZE, pages } from '../../dist/features/snapshots/pages.js';
import { installManySnapshots, replicateMany } from '../../test/support/many-snapshots.js';
import { against } from './support/figures.js';

const SNAPSHOTS = 1_000_000;
const TARGET_MB = 256;

process.env.PATH = `${installManySnapshots(100, SNAPSHOTS / 100)}:${process.env.PATH}`;
const [delay, before] = [monitorEventLoopDelay(), process.memoryUsage.rss()];
delay.enable();
const { older } = await pages.run({
  dataset: 'tank/data',
  recursive: true,
  schedules: [],
  size: MAX_PAGE_SIZE,
});
if (older !== SNAPSHOTS - MAX_PAGE_SIZE) throw new Error(`${older} snapshots are left`);
const added = (process.resourceUsage().maxRSS * 1024 - before) / 1e6;
console.log(
  `A page of ${MAX_PAGE_SIZE} of them: the event loop waits at most ${(delay.max / 1e6).toFixed(0)} ms, ${added.toFixed(0)} MB more`,
  against(`at most ${TARGET_MB} MB`, added <= TARGET_MB),
);

for (const datasets of [100, 1]) {
  const started = performance.now();
  const { outcome, peakBytes } = await replicateMany(datasets, SNAPSHOTS / datasets);
  if (!outcome.ok) throw new Error(outcome.error);
  const [megabytes, seconds] = [peakBytes / 1e6, (performance.now() - started) / 1000];
  console.log(
    `${SNAPSHOTS} snapshots in ${datasets} datasets: ${seconds.toFixed(1)} s, at most ${megabytes.toFixed(0)} MB`,
    against(`at most ${TARGET_MB} MB`, megabytes <= TARGET_MB),
  );
}
