// Measures the memory and CPU of an idle daemon that watches a mirror, with its runner and PostgreSQL. Linux only.
// Usage: node scripts/bench/idle.js [seconds]
import { copyFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as delay } from 'node:timers/promises';
import { TestDaemon } from '../../test/support/daemon.js';
import { scratchFolder } from '../../test/support/folders.js';
import { runnerPid } from '../../test/support/jobs.js';
import { withDescendants } from '../../test/support/processes.js';
import { startZfs, withoutZfs } from '../../test/support/zfs.js';
import { against, median } from './support/figures.js';
import { cpuSeconds, pssBytes } from './support/usage.js';

const SETTLE_MS = 30_000;
const IDLE_SECONDS = Number(process.argv[2] ?? 300);
/** Periodic work opens connections for a while, so one look at the memory could be lucky or not. */
const SAMPLES = 15;
const MAX_MEGABYTES = 130;
const MAX_PERCENT = 0.5;

/** PSS would otherwise count a share of Node's code against this process. */
function onCopyOfNode() {
  const copy = join(scratchFolder(), 'node');
  copyFileSync(process.execPath, copy);
  return ['sh', '-c', 'shift; exec "$0" "$@"', copy];
}

async function measure(daemon) {
  await daemon.start();
  await daemon.restart();
  // It keeps the runner, which otherwise leaves.
  await daemon.http('POST', '/api/jobs/', { body: { commands: ['sleep 100000'] } });
  await delay(SETTLE_MS);
  const family = () => [...new Set(withDescendants([daemon.pid, daemon.postgresPid, runnerPid(daemon)]))];
  const before = cpuSeconds(family());
  const samples = [];
  while (samples.length < SAMPLES) {
    await delay((IDLE_SECONDS * 1000) / SAMPLES);
    const groups = [family(), [daemon.pid], [runnerPid(daemon)], withDescendants([daemon.postgresPid])];
    samples.push(groups.map((pids) => Math.round(pssBytes(pids) / 1e6)));
  }
  const percent = ((cpuSeconds(family()) - before) / IDLE_SECONDS) * 100;
  const totals = samples.map(([all]) => all);
  const [total, own, runner, postgres] = samples[totals.indexOf(median(totals))];
  console.log(
    `${total} MB ${against(`at most ${MAX_MEGABYTES}`, total <= MAX_MEGABYTES)}: ` +
      `daemon ${own}, runner ${runner}, PostgreSQL ${postgres}; the highest sample was ${Math.max(...totals)} MB`,
  );
  console.log(
    `${percent.toFixed(2)}% of a core ${against(`at most ${MAX_PERCENT}`, percent <= MAX_PERCENT)}`,
  );
}

let removePools;
const zfs = withoutZfs ? undefined : await startZfs({ teardown: (step) => (removePools = step) });
const daemon = new TestDaemon({ wrap: [...(zfs?.wrap ?? []), ...onCopyOfNode()] });
try {
  await zfs?.createPool({ layout: 'mirror' });
  console.log(`Idle for ${IDLE_SECONDS} s, ${zfs ? 'with one pool' : `with no pool, since ${withoutZfs}`}`);
  await measure(daemon);
} finally {
  await daemon.destroy();
  await removePools?.();
}
