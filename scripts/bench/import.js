// Times imports of 10,000 and 100,000 rows into a real daemon, and `identify` round trips meanwhile.
// Usage: node scripts/bench/import.js [rounds]
import { setTimeout as delay } from 'node:timers/promises';
import { TestDaemon } from '../../test/support/daemon.js';
import { workbook } from '../../test/support/workbook.js';
import { against, median, percentile } from './support/figures.js';

const SIZES = [10_000, 100_000];
const MAX_RATIO = 12;
const MAX_P99_MS = 20;

const csv = (rows) => Buffer.from(rows.map((row) => row.join(',')).join('\r\n'));

/** In this order, each changes the quantity of every row. */
const CASES = [
  { name: 'CSV, creating every item', write: csv, query: '?create_missing=1' },
  { name: 'CSV, updating every item', write: csv, query: '' },
  { name: 'XLSX, updating every item', write: (rows) => workbook([{ rows }]), query: '' },
];

function table(size, quantity) {
  const rows = Array.from({ length: size }, (_, index) => [`Spare part ${index}`, `PN-${index}`, quantity]);
  return [['name', 'part number', 'quantity'], ...rows];
}

/** Runs `work` while a socket asks `identify` every few milliseconds. */
async function whileProbing(socket, work) {
  const roundTrips = [];
  let isDone = false;
  const probing = (async () => {
    for (; !isDone; await delay(2)) {
      const sent = performance.now();
      await socket.call('rpc/identify');
      roundTrips.push(performance.now() - sent);
    }
  })();
  const started = performance.now();
  const result = await work().finally(() => (isDone = true));
  const seconds = (performance.now() - started) / 1000;
  await probing;
  return { result, seconds, roundTrips };
}

/** Every case once, on a fresh database. */
async function measure(size) {
  const daemon = new TestDaemon();
  try {
    await daemon.start();
    const { body: point } = await daemon.http('PUT', '/api/inventory/', { body: { name: 'Bench' } });
    const runs = [];
    for (const [index, { name, write, query }] of CASES.entries()) {
      const request = {
        body: write(table(size, index + 1)),
        headers: { 'content-type': 'application/octet-stream' },
      };
      const { result, ...run } = await whileProbing(await daemon.connect(), () =>
        daemon.http('POST', `/api/inventory/${point.id}/import${query}`, request),
      );
      const { body: stored } = await daemon.http('GET', `/api/inventory/${point.id}`);
      const arrived = Object.values(stored.items).filter((quantity) => quantity === index + 1).length;
      if (arrived !== size)
        throw new Error(`${name}: ${arrived} of ${size} rows arrived; ${result.text.slice(0, 200)}`);
      runs.push(run);
    }
    return runs;
  } finally {
    await daemon.destroy();
  }
}

const rounds = Number(process.argv[2] ?? 3);
const [small, large] = [[], []];
for (let round = 0; round < rounds; round++) {
  small.push(await measure(SIZES[0]));
  large.push(await measure(SIZES[1]));
}
for (const [index, { name }] of CASES.entries()) {
  const [smallSeconds, largeSeconds] = [small, large].map((all) =>
    median(all.map((runs) => runs[index].seconds)),
  );
  const ratio = largeSeconds / smallSeconds;
  const roundTrips = large.flatMap((runs) => runs[index].roundTrips);
  const p99Ms = percentile(roundTrips, 0.99);
  console.log(
    `${name}: ${smallSeconds.toFixed(2)} s for ${SIZES[0]} rows, ${largeSeconds.toFixed(2)} s for ${SIZES[1]}, ` +
      `${ratio.toFixed(1)} times ${against(`at most ${MAX_RATIO}`, ratio <= MAX_RATIO)}`,
  );
  console.log(
    `  identify meanwhile: p99 ${p99Ms.toFixed(1)} ms ${against(`under ${MAX_P99_MS}`, p99Ms < MAX_P99_MS)}, ` +
      `slowest ${percentile(roundTrips, 1).toFixed(0)} ms`,
  );
}
