import { join } from 'node:path';
import t from 'tap';
import { faultOf } from '../scripts/lint/layers.js';

const fault = (file, target, isTypeOnly = false) =>
  faultOf(join(import.meta.dirname, '../daemon', file), target, isTypeOnly);

t.test('the import rule', async (t) => {
  t.equal(fault('features/jobs/a.ts', '../../platform/store/store.js'), undefined);
  t.equal(fault('features/jobs/a.ts', '../alerts/types.js'), undefined);
  t.equal(fault('clients/console/a.ts', '../../features/jobs/types.js', true), undefined);
  t.match(
    fault('clients/console/a.ts', '../../features/jobs/types.js'),
    /nothing from features\/jobs but types/,
  );
  t.match(fault('platform/store/a.ts', '../../features/jobs/types.js', true), /layer above/);
  t.match(fault('common/a.ts', '../platform/net/types.js'), /layer above/);
  t.match(fault('features/alerts/a.ts', '../jobs/types.js'), /no cycle/);
  t.match(fault('elsewhere/a.ts', '../common/errors.js'), /none of the layers/);
});
