// Times events from publishing to the last of many subscribers: Deckhand on each engine beside nats-server.
// Usage: node scripts/bench/fanout.js [subscribers events rounds]
import { setTimeout as delay } from 'node:timers/promises';
import { growTo, withBrokers } from './support/brokers.js';
import { against, median } from './support/figures.js';

const CASES = [
  { subscribers: 1000, events: 500, rounds: 15, leastRatio: { uws: 1.25, node: 1.5 } },
  { subscribers: 1000, events: 1, rounds: 41, leastRatio: { uws: 1, node: 1 } },
  { subscribers: 1000, events: 5000, rounds: 5 },
  { subscribers: 10_000, events: 500, rounds: 5 },
  { subscribers: 10_000, events: 1, rounds: 11 },
];
/** Past this many files open, the servers are measured one after another. */
const MAX_SOCKETS = 10_000;
const WARM_UP_ROUNDS = 2;
/** Every subscriber counts its events. One in this many also keeps them, to be checked one by one. */
const WITNESS_EVERY = 100;
const ROUND_TIMEOUT_MS = 120_000;
/** NATS pings a new client once, after about two seconds. */
const SETTLE_MS = 3000;

let lastLabel = 0;

function checkArrival(broker, readers, labels) {
  for (const reader of readers) {
    if (broker.received(reader) !== labels.length)
      throw new Error(
        `${broker.name}: a subscriber got ${broker.received(reader)} of ${labels.length} events`,
      );
    if (reader.kept && [...new Set(reader.text.match(/bench\/\d+/g))].join() !== labels.join())
      throw new Error(`${broker.name}: a subscriber got other events, or in another order`);
  }
}

/** Milliseconds from publishing until every subscriber has every event. */
async function timeRound(broker, readers, events) {
  const labels = Array.from({ length: events }, () => `bench/${String(++lastLabel).padStart(8, '0')}`);
  const publish = broker.prepare(labels);
  const arrivals = readers.map((reader, index) => {
    Object.assign(reader, { frames: 0, bytes: 0, kept: index % WITNESS_EVERY === 0 ? [] : undefined });
    return reader.until(() => broker.received(reader) >= events);
  });
  const arrived = Promise.race([Promise.all(arrivals), delay(ROUND_TIMEOUT_MS, undefined, { ref: false })]);
  const started = performance.now();
  publish();
  await arrived;
  const milliseconds = performance.now() - started;
  checkArrival(broker, readers, labels);
  return milliseconds;
}

function report({ subscribers, events, leastRatio }, brokers, medians) {
  console.log(`${events === 1 ? 'One event' : `${events} events`} to ${subscribers} subscribers`);
  brokers.forEach(({ name, engine }, index) => {
    const [ratio, least] = [medians[0] / medians[index], leastRatio?.[engine]];
    const figures = [
      `${medians[index].toFixed(1)} ms`,
      events > 1 && `${((subscribers * events) / medians[index] / 1000).toFixed(2)} M deliveries a second`,
      engine &&
        `${ratio.toFixed(2)} times as fast as NATS ${least ? against(`at least ${least}`, ratio >= least) : ''}`,
    ];
    console.log(`  ${name.padEnd(16)} ${figures.filter(Boolean).join(', ')}`);
  });
}

/** The median time of each server. They take turns, so that a change in the machine's speed falls on all alike. */
async function measure(brokers, { subscribers, events, rounds }) {
  const [crowds, times] = [brokers.map(() => []), brokers.map(() => [])];
  try {
    for (const [index, broker] of brokers.entries()) await growTo(subscribers, crowds[index], broker);
    await delay(SETTLE_MS);
    for (let round = 0; round < WARM_UP_ROUNDS + rounds; round++) {
      for (const [index, broker] of brokers.entries()) {
        times[index].push(await timeRound(broker, crowds[index], events));
        await delay(100);
      }
    }
    return times.map((all) => median(all.slice(WARM_UP_ROUNDS)));
  } finally {
    for (const reader of crowds.flat()) reader.close();
  }
}

const [subscribers, events, rounds = 9] = process.argv.slice(2).map(Number);
await withBrokers(async (brokers) => {
  for (const work of subscribers ? [{ subscribers, events, rounds }] : CASES) {
    const groups = work.subscribers * brokers.length <= MAX_SOCKETS ? [brokers] : brokers.map((one) => [one]);
    const medians = [];
    for (const group of groups) medians.push(...(await measure(group, work)));
    report(work, brokers, medians);
  }
});
