// Which faults come, and when.
import { setTimeout as delay } from 'node:timers/promises';
import { seeded } from '../../test/support/random.js';
import { FAULTS } from './faults.js';

/** Dealt like cards, so that even a short campaign has every kind. */
function deal(random, kinds, count) {
  const hand = [];
  while (hand.length < count) hand.push(...random.shuffle(kinds));
  return hand.slice(0, count);
}

export function drawFaults(random, { faults, only }) {
  const kinds = only ?? Object.keys(FAULTS);
  const unknown = kinds.find((kind) => !Object.hasOwn(FAULTS, kind));
  if (unknown !== undefined)
    throw new Error(`No fault is called ${unknown}: ${Object.keys(FAULTS).join(', ')}`);
  const drawn = deal(random, kinds, faults).map((kind) => ({
    kind,
    seed: random.int(0, 2 ** 30),
    afterMs: random.int(0, 1000),
    // Otherwise it hits a system that is still recovering from the fault before.
    awaitsRecovery: random.chance(0.5),
  }));
  // A new process has no leaks, so the daemon and the bridge that are examined must live through faults.
  const tail = drawn.splice(Math.floor(faults / 2));
  const isFatal = ({ kind }) => FAULTS[kind].isFatal;
  return [...drawn, ...tail.filter(isFatal), ...tail.filter((fault) => !isFatal(fault))];
}

export async function strike(faults, context) {
  for (const [index, { kind, seed, afterMs, awaitsRecovery }] of faults.entries()) {
    if (awaitsRecovery || FAULTS[kind].needsHealth) await context.writers.progress();
    await delay(afterMs);
    console.log(`${new Date().toISOString().slice(11, 23)} fault ${index + 1}/${faults.length}: ${kind}`);
    await FAULTS[kind].strike({ ...context, random: seeded(seed) });
  }
}
