// Holds 1,000 servers and 1,000 clients on one bridge, and measures what the arrival of one more client costs.
// Usage: node scripts/bench/bridge.js [auto|uws|node]
import { Crowd, launchBridge } from './support/bridge-crowd.js';
import { throwawayKeys } from './support/bridge-keys.js';
import { against, median } from './support/figures.js';

const PEERS_PER_SIDE = 1000;
const GROUP_SIZE = 10;
const FAN_OUTS = [1, 10, 100, 1000];
const ARRIVALS = 100;
const LOGINS_AT_ONCE = 20;
const ROUND_TRIPS_EACH = 50;
const FRAME_BYTES = 256;
const MAX_COST_RATIO = 2;

const round = (value) => Number(value.toPrecision(3));

/** Groups of ten servers and ten clients share a key. Servers also hold the keys of the measured arrivals. */
async function fill(crowd, keys, peers, perSide) {
  while (peers.length < 2 * perSide) {
    const numbers = Array.from({ length: LOGINS_AT_ONCE }, (_, offset) => peers.length + offset);
    const joining = numbers.map(async (number) => {
      const [role, index] = [number % 2 ? 'client' : 'server', number >> 1];
      const peer = Object.assign(await crowd.logIn(role, keys[number]), { role });
      const reaches = role === 'server' ? FAN_OUTS.filter((fanOut) => index < fanOut) : [];
      peer.show([`group${Math.floor(index / GROUP_SIZE)}`, ...reaches.map((fanOut) => `reach${fanOut}`)]);
      return peer;
    });
    peers.push(...(await Promise.all(joining)));
  }
  await crowd.untilPairs(perSide * GROUP_SIZE);
}

/** A client connects, logs in, is announced to `fanOut` servers, and leaves again. */
async function measureArrivals(crowd, key, checksum, fanOut, count = ARRIVALS) {
  const [pairs, eventsBefore, cpuBefore] = [crowd.listed / 2, crowd.events, crowd.bridge.cpuMs()];
  const times = [];
  for (let arrival = 0; arrival < count; arrival++) {
    const start = performance.now();
    const peer = await crowd.logIn('client', key);
    peer.show([checksum]);
    await crowd.untilPairs(pairs + fanOut);
    times.push(performance.now() - start);
    peer.leave();
    await crowd.untilPairs(pairs);
  }
  const cpuMs = crowd.bridge.cpuMs() - cpuBefore;
  return {
    concerned: fanOut,
    events: (crowd.events - eventsBefore) / count,
    bridgeCpuMs: round(cpuMs / count),
    allToldMs: round(median(times)),
  };
}

async function measureFrames(peers) {
  const body = 'x'.repeat(FRAME_BYTES);
  const start = performance.now();
  const talks = peers.map((peer, number) => {
    if (peer.role === 'server') return void (peer.onFrame = (from, text) => peer.link.send(from, text));
    return new Promise((resolve) => {
      const serverId = [...peer.list][(number >> 1) % GROUP_SIZE];
      let left = ROUND_TRIPS_EACH;
      peer.onFrame = () => (--left > 0 ? peer.link.send(serverId, body) : resolve());
      peer.link.send(serverId, body);
    });
  });
  await Promise.all(talks);
  return round((peers.length * ROUND_TRIPS_EACH * 1000) / (performance.now() - start));
}

async function measure(engine = 'auto') {
  const [visitorKey, ...keys] = await throwawayKeys(2 * PEERS_PER_SIDE + 1);
  const bridge = await launchBridge(engine, [visitorKey, ...keys]);
  const [crowd, peers, arrivals] = [new Crowd(bridge), [], []];
  const arrive = async (...args) => {
    const listLength = peers[0].list.size;
    arrivals.push({
      peers: peers.length,
      listLength,
      ...(await measureArrivals(crowd, visitorKey, ...args)),
    });
  };
  try {
    await fill(crowd, keys, peers, GROUP_SIZE);
    // Not counted: it lets the bridge compile its code.
    await measureArrivals(crowd, visitorKey, 'reach10', 10, 200);
    await arrive('reach10', 10);

    const start = performance.now();
    await fill(crowd, keys, peers, PEERS_PER_SIDE);
    const fillSeconds = round((performance.now() - start) / 1000);
    const megabytes = bridge.megabytes();
    for (const fanOut of FAN_OUTS)
      await arrive(`reach${fanOut}`, fanOut, Math.min(ARRIVALS, 20_000 / fanOut));
    const framesPerSecond = await measureFrames(peers);

    // The worst case: each of 1,000 events repeats a list of 1,000.
    for (const peer of peers) peer.show(['everyone']);
    await crowd.untilPairs(PEERS_PER_SIDE ** 2);
    await arrive('everyone', PEERS_PER_SIDE, 5);
    const denseMegabytes = bridge.megabytes();
    return { engine: bridge.engine, fillSeconds, megabytes, denseMegabytes, framesPerSecond, arrivals };
  } finally {
    await bridge.stop();
    for (const peer of peers) peer.leave();
  }
}

const { engine, fillSeconds, megabytes, denseMegabytes, framesPerSecond, arrivals } = await measure(
  process.argv[2],
);
console.log(`${2 * PEERS_PER_SIDE} peers on the ${engine} engine, logged in within ${fillSeconds} s`);
console.log(
  `Memory (PSS): ${megabytes} MB in groups of ${GROUP_SIZE}, ${denseMegabytes} MB when all see all`,
);
console.log(`Relayed frames of ${FRAME_BYTES} bytes: ${framesPerSecond} a second`);
console.log('One client arrives and leaves:');
console.table(arrivals);

const [few, many] = arrivals.filter(({ concerned }) => concerned === GROUP_SIZE);
const ratio = many.bridgeCpuMs / few.bridgeCpuMs;
const isExact = arrivals.every(({ events, concerned }) => events === 2 * concerned + 1);
console.log(`Events ${against('two for each peer concerned, and one for the client', isExact)}`);
console.log(
  `Among ${many.peers} peers it costs ${ratio.toFixed(2)} times what it does among ${few.peers} ` +
    against(`at most ${MAX_COST_RATIO}`, ratio <= MAX_COST_RATIO),
);
