import t from 'tap';
import { FAULTS } from '../../scripts/soak/faults.js';
import { runIsolated, whyNotIsolated as skip } from '../../scripts/soak/isolate.js';
import { patch, runSabotage, SABOTAGES } from '../../scripts/soak/sabotage.js';

const plan = { seed: 1, engine: 'auto' };

// A campaign mostly waits.
t.jobs = 2;

t.test('every promise holds under one fault of each kind', { skip }, async (t) => {
  const faults = Object.keys(FAULTS).length;
  const { findings, counts } = await runIsolated({ ...plan, faults });
  t.strictSame(findings, []);
  for (const name of ['acknowledged', 'unknown', 'jobs succeeded', 'delivered', 'resumed', 'pool faults'])
    t.ok(counts[name] > 0, name);
});

t.test('the checker notices a product that was broken on purpose', { skip }, async (t) => {
  const findings = await runSabotage(SABOTAGES['finish-twice'], plan);
  t.strictSame(
    findings.map(({ promise }) => promise),
    ['one end'],
  );
});

t.test('every sabotage still fits the build', async (t) => {
  for (const [name, sabotage] of Object.entries(SABOTAGES)) t.doesNotThrow(() => patch(sabotage), name);
});
