// Runs the benchmarks, one after another and each in a process of its own. Exits with 1 if any misses a target.
// Usage: node scripts/bench/main.js [name]...
import { spawnSync } from 'node:child_process';
import { cpus, totalmem } from 'node:os';
import { join } from 'node:path';

const BENCHMARKS = [
  'fanout',
  'subscribers',
  'idle',
  'journal',
  'jobs',
  'schedules',
  'api',
  'import',
  'alerts',
  'bridge',
  'audit',
  'fleet',
  'replication',
  'listing',
];

const wanted = process.argv.length > 2 ? process.argv.slice(2) : BENCHMARKS;
const unknown = wanted.find((name) => !BENCHMARKS.includes(name));
if (unknown !== undefined) {
  console.error(`There is no benchmark ${unknown}; there are ${BENCHMARKS.join(', ')}`);
  process.exit(2);
}

console.log(
  `${cpus().length} × ${cpus()[0].model}, ${Math.round(totalmem() / 2 ** 30)} GiB, Node ${process.versions.node}`,
);
const failed = wanted.filter((name) => {
  console.log(`\n== ${name}`);
  return (
    spawnSync(process.execPath, [join(import.meta.dirname, `${name}.js`)], { stdio: 'inherit' }).status !== 0
  );
});
console.log(
  failed.length === 0 ? '\nEvery target is met' : `\nFailed, or missed a target: ${failed.join(', ')}`,
);
process.exitCode = failed.length > 0 ? 1 : 0;
