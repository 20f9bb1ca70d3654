// Times events from publishing to the last of many subscribers: Deckhand on each engine, batched and not, beside NATS.
// Usage: node scripts/bench/fanout.js [subscribers [events [rounds]]]
import { setTimeout as delay } from 'node:timers/promises';
import { growTo, withBrokers } from './support/brokers.js';
import { against, median } from './support/figures.js';

/** Targets are in times as fast as NATS. */
const CROWDS = [
  {
    subscribers: 1000,
    cases: [
      { events: 500, rounds: 15, batched: { uws: 2, node: 2 }, unbatched: { node: 1.5 } },
      { events: 1, rounds: 41, batched: { uws: 1, node: 1 }, unbatched: { uws: 1, node: 1 } },
      { events: 5000, rounds: 3, batched: { uws: 2, node: 2 } },
    ],
  },
  {
    subscribers: 10_000,
    cases: [
      { events: 500, rounds: 3 },
      { events: 1, rounds: 11 },
    ],
  },
];
/** Past this many files open, the servers are measured one after another. */
const MAX_SOCKETS = 10_000;
const WARM_UP_ROUNDS = 2;
/**
 * Whatever the server, a subscriber counts bytes and looks for the last event. One in this many also keeps
 * the events, to be checked one by one.
 */
const WITNESS_EVERY = 100;
const PAUSE_MS = 50;
const ROUND_TIMEOUT_MS = 120_000;
/** NATS pings a new client once, after about two seconds. */
const SETTLE_MS = 3000;

let lastLabel = 0;

function checkArrival({ name }, readers, labels) {
  const [{ bytes }] = readers;
  for (const reader of readers) {
    if (reader.bytes !== bytes)
      throw new Error(`${name}: a subscriber got ${reader.bytes} of ${bytes} bytes`);
    // One of Deckhand's events has its label twice.
    if (reader.kept && [...new Set(reader.text.match(/bench\/\d+/g))].join() !== labels.join())
      throw new Error(`${name}: a subscriber got other events, or in another order`);
  }
}

/** Milliseconds from publishing until every subscriber has every event. */
async function timeRound(broker, readers, events) {
  const labels = Array.from({ length: events }, () => `bench/${String(++lastLabel).padStart(8, '0')}`);
  const publish = broker.prepare(labels);
  const last = Buffer.from(labels.at(-1));
  const arrivals = readers.map((reader, index) => {
    Object.assign(reader, { bytes: 0, kept: index % WITNESS_EVERY === 0 ? [] : undefined });
    return reader.until(() => reader.endsWith(last));
  });
  const arrived = Promise.race([Promise.all(arrivals), delay(ROUND_TIMEOUT_MS, undefined, { ref: false })]);
  const started = performance.now();
  publish();
  await arrived;
  const milliseconds = performance.now() - started;
  checkArrival(broker, readers, labels);
  return milliseconds;
}

function report(subscribers, { events, batched, unbatched }, brokers, medians) {
  console.log(`${events === 1 ? 'One event' : `${events} events`} to ${subscribers} subscribers`);
  brokers.forEach(({ name, engine, batch }, index) => {
    const [ratio, least] = [medians[0] / medians[index], (batch ? batched : unbatched)?.[engine]];
    const figures = [
      `${medians[index].toFixed(1)} ms`,
      events > 1 && `${((subscribers * events) / medians[index] / 1000).toFixed(2)} M deliveries a second`,
      engine &&
        `${ratio.toFixed(2)} times as fast as NATS ${least ? against(`at least ${least}`, ratio >= least) : ''}`,
    ];
    console.log(`  ${name.padEnd(25)} ${figures.filter(Boolean).join(', ')}`);
  });
}

/** The median time of each server. They take turns, so that a change in the machine's speed falls on all alike. */
async function timeCase(brokers, crowds, { events, rounds }) {
  const times = brokers.map(() => []);
  for (let round = 0; round < WARM_UP_ROUNDS + rounds; round++) {
    for (const [index, broker] of brokers.entries()) {
      times[index].push(await timeRound(broker, crowds[index], events));
      await delay(PAUSE_MS);
    }
  }
  return times.map((all) => median(all.slice(WARM_UP_ROUNDS)));
}

/** For each case, the time of each server. */
async function measure(brokers, { subscribers, cases }) {
  const [crowds, results] = [brokers.map(() => []), []];
  try {
    for (const [index, broker] of brokers.entries()) await growTo(subscribers, crowds[index], broker);
    await delay(SETTLE_MS);
    for (const work of cases) results.push(await timeCase(brokers, crowds, work));
    return results;
  } finally {
    for (const reader of crowds.flat()) reader.close();
  }
}

function chooseCrowds([subscribers, events, rounds = 9]) {
  if (subscribers === undefined) return CROWDS;
  if (events !== undefined) return [{ subscribers, cases: [{ events, rounds }] }];
  return [
    { cases: CROWDS[0].cases, ...CROWDS.find((crowd) => crowd.subscribers === subscribers), subscribers },
  ];
}

async function compare(brokers) {
  for (const crowd of chooseCrowds(process.argv.slice(2).map(Number))) {
    const { subscribers, cases } = crowd;
    const groups = subscribers * brokers.length <= MAX_SOCKETS ? [brokers] : brokers.map((one) => [one]);
    const results = [];
    for (const group of groups) results.push(await measure(group, crowd));
    for (const [index, work] of cases.entries())
      report(
        subscribers,
        work,
        brokers,
        results.flatMap((result) => result[index]),
      );
  }
}

await withBrokers(compare, [true, false]);
