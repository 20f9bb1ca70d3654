// The fault campaign of docs/reliability.md: make soak SOAK='--seed 7 --faults 50'
import { parseArgs } from 'node:util';
import { runIsolated, whyNotIsolated } from './isolate.js';
import { runSabotage, SABOTAGES } from './sabotage.js';

const USAGE = `Usage: make soak SOAK='[options]'
  --seed N          Chooses the faults, their times and the clients' work (1)
  --faults N        How many faults (200)
  --only a,b        Only these kinds of fault
  --engine NAME     auto, uws or node (auto)
  --minutes N       In place of faults: a steady load, under which memory must stay flat
  --sabotage NAME   Break a copy of the product, and expect the checker to notice. One of:
                    all, ${Object.keys(SABOTAGES).join(', ')}`;

function refuse(reason) {
  console.error(`${reason}\n\n${USAGE}`);
  process.exit(2);
}

function wholeNumber(name, text) {
  return /^\d{1,9}$/.test(text) ? Number(text) : refuse(`--${name} takes a whole number, not "${text}"`);
}

function readOptions() {
  const defaults = { seed: '1', faults: '200', only: '', engine: 'auto', minutes: '0', sabotage: '' };
  const options = Object.fromEntries(
    Object.entries(defaults).map(([name, value]) => [name, { type: 'string', default: value }]),
  );
  try {
    return parseArgs({ options }).values;
  } catch (error) {
    return refuse(error.message);
  }
}

const { seed, faults, only, engine, minutes, sabotage } = readOptions();
const plan = {
  seed: wholeNumber('seed', seed),
  faults: wholeNumber('faults', faults),
  minutes: wholeNumber('minutes', minutes),
  only: only === '' ? undefined : only.split(','),
  engine,
};
if (!['', 'all', ...Object.keys(SABOTAGES)].includes(sabotage)) refuse(`There is no sabotage "${sabotage}"`);
if (whyNotIsolated) refuse(`The campaign ${whyNotIsolated}`);

if (sabotage === '') {
  const { findings } = await runIsolated(plan, { onLine: console.log });
  for (const { promise, detail } of findings.slice(0, 50)) console.log(`BROKEN ${promise}: ${detail}`);
  console.log(findings.length === 0 ? 'Every promise held' : `${findings.length} findings`);
  process.exitCode = findings.length === 0 ? 0 : 1;
} else {
  for (const name of sabotage === 'all' ? Object.keys(SABOTAGES) : [sabotage]) {
    const findings = await runSabotage(SABOTAGES[name], plan);
    const proof = findings.find(({ promise }) => promise === SABOTAGES[name].promise);
    if (proof === undefined) process.exitCode = 1;
    const report = proof
      ? `caught, by "${proof.promise}": ${proof.detail}`
      : `MISSED ${JSON.stringify(findings)}`;
    console.log(`${name}: ${report.slice(0, 300)}`);
  }
}
