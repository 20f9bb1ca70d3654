import t from 'tap';
import { locksWithAlerts, MAX_LOCK_ALERTS } from '../../dist/app/lockout-alerts.js';
import { Lockout } from '../../dist/features/auth/lockout/lockout.js';
import { until } from '../support/wait.js';

t.test('a flood of locks is stored whole, raises only so many alerts, and clears by itself', async (t) => {
  const lockout = new Lockout({
    BLACKLIST_AUTH_FAIL_LIMIT: 1,
    BLACKLIST_AUTH_FAIL_RESET_MINUTES: 10,
    BLACKLIST_BLOCK_MINUTES: 0.02,
  });
  let [alerts, stored] = [[], []];
  const locks = locksWithAlerts(lockout, {
    store: { isUp: true, write: (work) => work() },
    hostState: { recall: () => undefined, set: (_tx, _key, value) => (stored = value) },
    alerts: { defineAction() {}, reconcile: (_family, wanted) => (alerts = wanted) },
    log: { warn() {} },
  });
  await locks.start();
  for (let host = 1; host <= 50; host++) lockout.failed({ address: `192.0.2.${host}` });
  await locks.update();
  t.same([alerts.length, stored.length], [MAX_LOCK_ALERTS, 50]);
  await t.resolves(until(() => alerts.length + stored.length === 0));
});
