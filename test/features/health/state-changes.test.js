import t from 'tap';
import { StateChanges } from '../../../dist/features/health/state-changes.js';

const reading = (read_at, pool) => ({
  read_at,
  hostname: 'alpha',
  priority: 0,
  zfs: 'answering',
  missing_pools: [],
  pools: [{ name: 'tank', health: 'ONLINE', capacity_percent: 12, priority: 0, ...pool }],
});

t.test('a state is sent when it changes, and again after 15 minutes', async (t) => {
  const changes = new StateChanges('alpha');
  t.has(changes.consider(reading(0)), { isChange: true });
  t.equal(changes.consider(reading(899, { allocated_bytes: 1 })), undefined);
  t.has(changes.consider(reading(900)), { isChange: false });
  t.has(changes.consider(reading(901, { capacity_percent: 13 })), { isChange: true });
  t.has(
    changes.consider(reading(0, { capacity_percent: 13 })),
    { isChange: false },
    'the clock was set back',
  );
});
