// Measures idle memory and CPU, and the memory that each subscriber costs beside nats-server. Linux only.
// Usage: node scripts/bench/footprint.js
import { setTimeout as delay } from 'node:timers/promises';
import { runnerPid } from '../../test/support/jobs.js';
import { withDescendants } from '../../test/support/processes.js';
import { growTo, startDeckhand, withBrokers } from './support/brokers.js';
import { against } from './support/figures.js';
import { cpuSeconds, pssBytes } from './support/usage.js';

const SETTLE_MS = 30_000;
const IDLE_SECONDS = 60;
const CROWDS = [1000, 10_000];

/** A job that sleeps keeps the runner, which otherwise leaves. */
async function measureIdle() {
  const { daemon, stop } = await startDeckhand('auto');
  try {
    await daemon.restart();
    await daemon.http('POST', '/api/jobs/', { body: { commands: ['sleep 600'] } });
    await delay(SETTLE_MS);
    const family = () => [...new Set(withDescendants([daemon.pid, daemon.postgresPid, runnerPid(daemon)]))];
    const before = cpuSeconds(family());
    await delay(IDLE_SECONDS * 1000);
    const percent = ((cpuSeconds(family()) - before) / IDLE_SECONDS) * 100;
    const [total, own, runner, postgres] = [
      family(),
      [daemon.pid],
      [runnerPid(daemon)],
      withDescendants([daemon.postgresPid]),
    ].map((pids) => Math.round(pssBytes(pids) / 1e6));
    console.log(
      `Idle: ${total} MB ${against('at most 150', total <= 150)}: daemon ${own}, runner ${runner}, PostgreSQL ${postgres}; ` +
        `${percent.toFixed(2)}% of a core ${against('under 1', percent < 1)}`,
    );
  } finally {
    await stop();
  }
}

async function measureSubscribers(broker) {
  const [readers, empty] = [[], pssBytes([broker.pid])];
  for (const count of CROWDS) {
    await growTo(count, readers, broker);
    const arrivals = readers.map((reader) => reader.until(() => reader.text.includes(`crowd/${count}`)));
    broker.prepare([`crowd/${count}`])();
    await Promise.all(arrivals);
    await delay(SETTLE_MS / 2);
    const each = (pssBytes([broker.pid]) - empty) / count / 1000;
    const verdict =
      broker.engine === 'uws' && count === CROWDS.at(-1) ? against('at most 10', each <= 10) : '';
    console.log(
      `${broker.name.padEnd(16)} ${each.toFixed(1)} KB for each of ${count} subscribers ${verdict}`,
    );
  }
  for (const reader of readers) reader.close();
}

await measureIdle();
await withBrokers(async (brokers) => {
  await delay(SETTLE_MS);
  for (const broker of brokers) await measureSubscribers(broker);
});
