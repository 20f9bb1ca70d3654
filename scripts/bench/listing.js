// Measures the memory of a replication run with 1,000,000 snapshots on each side. `zfs` is a stand-in that prints them.
// Usage: node scripts/bench/listing.js
import { replicateMany } from '../../test/support/many-snapshots.js';
import { against } from './support/figures.js';

const SNAPSHOTS = 1_000_000;
const TARGET_MB = 256;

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
