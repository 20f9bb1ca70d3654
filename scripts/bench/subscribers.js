// Measures the memory that each subscriber costs, beside nats-server. Linux only.
// Usage: node scripts/bench/subscribers.js
import { setTimeout as delay } from 'node:timers/promises';
import { growTo, withBrokers } from './support/brokers.js';
import { against } from './support/figures.js';
import { anonymousBytes } from './support/usage.js';

const SETTLE_MS = 30_000;
const CROWDS = [1000, 10_000];

async function measureSubscribers(broker) {
  const [readers, empty] = [[], anonymousBytes([broker.pid])];
  for (const count of CROWDS) {
    await growTo(count, readers, broker);
    const arrivals = readers.map((reader) => reader.until(() => reader.text.includes(`crowd/${count}`)));
    broker.prepare([`crowd/${count}`])();
    await Promise.all(arrivals);
    await delay(SETTLE_MS / 2);
    const each = (anonymousBytes([broker.pid]) - empty) / count / 1000;
    const verdict =
      broker.engine === 'uws' && count === CROWDS.at(-1) ? against('at most 10', each <= 10) : '';
    console.log(
      `${broker.name.padEnd(16)} ${each.toFixed(1)} KB for each of ${count} subscribers ${verdict}`,
    );
  }
  for (const reader of readers) reader.close();
}

await withBrokers(async (brokers) => {
  await delay(SETTLE_MS);
  for (const broker of brokers) await measureSubscribers(broker);
});
