// Holds 1,000 servers and 1,000 clients on one bridge, and measures what the arrival of one more client costs.
// Usage: node scripts/bench/bridge.js [auto|uws|node]
import { realpathSync } from 'node:fs';
import { Crowd, launchBridge } from './bridge-crowd.js';
import { throwawayKeys } from './bridge-keys.js';

const PEERS_PER_SIDE = 1000;
const GROUP_SIZE = 10;
const FAN_OUTS = [1, 10, 100, 1000];
const ARRIVALS = 50;
const LOGINS_AT_ONCE = 20;
const ROUND_TRIPS_EACH = 50;

const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];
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
  const [pairs, eventsBefore, before] = [crowd.listed / 2, crowd.events, await crowd.bridge.usage()];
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
  const cpuMs = (await crowd.bridge.usage()).cpuMs - before.cpuMs;
  return {
    concerned: fanOut,
    events: (crowd.events - eventsBefore) / count,
    bridgeCpuMs: round(cpuMs / count),
    allToldMs: round(median(times)),
  };
}

async function measureFrames(peers) {
  const body = 'x'.repeat(256);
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

export async function benchBridge(engine = 'auto') {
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
    const megabytes = round((await bridge.usage()).megabytes);
    for (const fanOut of FAN_OUTS) await arrive(`reach${fanOut}`, fanOut);
    const framesPerSecond = await measureFrames(peers);

    // The worst case: each of 1,000 events repeats a list of 1,000.
    for (const peer of peers) peer.show(['everyone']);
    await crowd.untilPairs(PEERS_PER_SIDE ** 2);
    await arrive('everyone', PEERS_PER_SIDE, 5);
    const denseMegabytes = round((await bridge.usage()).megabytes);
    return { engine: bridge.engine, fillSeconds, megabytes, denseMegabytes, framesPerSecond, arrivals };
  } finally {
    await bridge.stop();
    for (const peer of peers) peer.leave();
  }
}

if (realpathSync(process.argv[1]) === import.meta.filename) {
  const { arrivals, ...totals } = await benchBridge(process.argv[2]);
  console.table(totals);
  console.table(arrivals);
}
