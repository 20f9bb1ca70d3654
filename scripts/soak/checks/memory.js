// Under a steady load, memory and descriptors level off.
import { setTimeout as delay } from 'node:timers/promises';
import { median } from '../../bench/support/figures.js';
import { anonymousBytes, pssBytes } from '../../bench/support/usage.js';
import { descriptorsOf } from './leaks.js';

const SAMPLES_PER_QUARTER = 30;
const MB = 1e6;

function countDescriptors([pid]) {
  try {
    return descriptorsOf(pid).length;
  } catch {
    return 0; // There is no such process, or it has ended since it was listed.
  }
}

/** What may be added from the second quarter to the last. The first is for warming up. */
const MEASURES = {
  // Unlike the whole PSS, it does not move when other programs that share Node's code come and go.
  'anonymous MB': { read: (pids) => anonymousBytes(pids) / MB, slack: (level) => Math.max(level / 10, 3) },
  'PSS MB': { read: (pids) => pssBytes(pids) / MB, slack: () => Infinity },
  descriptors: { read: countDescriptors, slack: () => 10 },
};

export async function watchMemory(rig, minutes, findings) {
  const series = new Map();
  for (let sample = 0; sample < 4 * SAMPLES_PER_QUARTER; sample++) {
    await delay((minutes * 60_000) / (4 * SAMPLES_PER_QUARTER));
    const { daemon, runner, bridge, postmaster, postgresChildren } = rig.pids();
    const roles = { daemon, runner, bridge, PostgreSQL: [...postmaster, ...postgresChildren] };
    for (const [role, pids] of Object.entries(roles)) {
      for (const [unit, { read, slack }] of Object.entries(MEASURES)) {
        const name = `${role}, ${unit}`;
        if (!series.has(name)) series.set(name, { slack, values: [] });
        series.get(name).values.push(read(pids));
      }
    }
  }

  console.log('The median of each quarter:');
  for (const [name, { slack, values }] of series) {
    const quarters = [0, 1, 2, 3].map(() => median(values.splice(0, SAMPLES_PER_QUARTER)));
    const shown = quarters.map((value) => value.toFixed(1).padStart(7)).join('');
    console.log(`${name.padEnd(26)}${shown}`);
    findings.expect(quarters[3] - quarters[1] <= slack(quarters[1]), 'flat memory', `${name}:${shown}`);
  }
}
