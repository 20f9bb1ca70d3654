// Times a real daemon with 10,000 alerts: creating the last of them, listing, clearing, and then notifications.
// Usage: node scripts/bench/alerts.js [count]
import { Agent } from 'node:https';
import { TestDaemon } from '../../test/support/daemon.js';
import { startWebReceiver } from '../../test/support/receivers.js';
import { until } from '../../test/support/wait.js';
import { median } from './support/figures.js';

const WRITERS = 4;
const LISTINGS = 9;
const CREATIONS = 200;
const NOTIFICATIONS = 200;

async function milliseconds(work) {
  const started = performance.now();
  await work();
  return performance.now() - started;
}

function example(number) {
  return {
    key: `disk?slot=${number}`,
    severity: 'WARNING',
    message: `The disk in slot ${number} is running hot`,
    details: '<p>Check the fans and the <b>air filter</b> of its shelf.</p>',
    actions: { Runbook: `/runbooks/disks#${number}` },
    data: { slot: number, celsius: 61.5 },
  };
}

/** Copies of a real alert, made in the database, since only the cost at the full size is of interest. */
function multiply(sql, { id }, copies) {
  return sql`
    insert into alerts (slot, key, owner, severity, peak_severity, content, size, timestamp, last_seen, times_seen)
    select slot || n, key || n, owner, severity, peak_severity, content, size, timestamp, last_seen, times_seen
    from alerts, generate_series(1, ${copies}::int) n where id = ${id}`;
}

async function measure(count) {
  const daemon = new TestDaemon();
  const agent = new Agent({ keepAlive: true });
  const web = await startWebReceiver({ teardown() {} });
  const call = async (method, path, body) => {
    const reply = await daemon.http(method, `/api/${path}`, { agent, body });
    if (reply.status >= 300) throw new Error(`${method} ${path}: ${reply.text}`);
    return reply.body;
  };
  const create = (total, query = '') => {
    let next = 0;
    const write = async () => {
      while (next < total) await call('PUT', `alerts/${query}`, example(next++));
    };
    return Promise.all(Array.from({ length: WRITERS }, write));
  };
  const list = async () => {
    const listed = Object.keys(await call('GET', 'alerts/')).length;
    if (listed < count) throw new Error(`Only ${listed} of ${count} alerts were listed`);
  };

  try {
    await daemon.start();
    await multiply(daemon.sql, await call('PUT', 'alerts/', example(CREATIONS)), count - CREATIONS - 1);
    const createMs = await milliseconds(() => create(CREATIONS));
    const listings = [];
    while (listings.length < LISTINGS) listings.push(await milliseconds(list));
    const clearMs = await milliseconds(() => call('POST', 'alerts/clear'));

    const channel = await call('PUT', 'options/notify_channels/', {
      name: 'Bench',
      url: web.url,
      min_severity: null,
    });
    const notifyMs = await milliseconds(async () => {
      await create(NOTIFICATIONS, `?notify=${channel.id}`);
      await until(() => web.taken.length === NOTIFICATIONS);
    });
    return {
      count,
      createdPerSecond: (CREATIONS / createMs) * 1000,
      listMs: median(listings),
      clearMs,
      notifiedPerSecond: (NOTIFICATIONS / notifyMs) * 1000,
    };
  } finally {
    agent.destroy();
    web.stop();
    await daemon.destroy();
  }
}

const { count, createdPerSecond, listMs, clearMs, notifiedPerSecond } = await measure(
  Number(process.argv[2] ?? 10_000),
);
console.log(
  `Created the last ${CREATIONS} of ${count} alerts at ${createdPerSecond.toFixed(0)} a second, with ${WRITERS} writers`,
);
console.log(`Listed and parsed them all in ${listMs.toFixed(0)} ms (median of ${LISTINGS})`);
console.log(`Cleared them in ${clearMs.toFixed(0)} ms`);
console.log(`Created and sent ${notifiedPerSecond.toFixed(0)} a second to one webhook`);
