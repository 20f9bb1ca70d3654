import t from 'tap';
import { LockKeeper, MAX_LOCK_ALERTS } from '../../../dist/auth/lockout/lock-keeper.js';
import { Lockout } from '../../../dist/auth/lockout/lockout.js';
import { until } from '../../support/wait.js';

t.test('a flood of locks is stored whole, raises only so many alerts, and clears by itself', async (t) => {
  const lockout = new Lockout({
    BLACKLIST_AUTH_FAIL_LIMIT: 1,
    BLACKLIST_AUTH_FAIL_RESET_MINUTES: 10,
    BLACKLIST_BLOCK_MINUTES: 0.02,
  });
  let [alerts, stored] = [[], []];
  const keeper = new LockKeeper(lockout, {
    store: { isUp: true, write: (work) => work() },
    hostState: { get: () => undefined, set: (_tx, _key, locks) => (stored = locks) },
    alerts: { defineAction() {}, reconcile: (_family, wanted) => (alerts = wanted) },
    log: { warn() {} },
  });
  await keeper.start();
  for (let host = 1; host <= 50; host++) lockout.failed({ address: `192.0.2.${host}` });
  await keeper.update();
  t.same([alerts.length, stored.length], [MAX_LOCK_ALERTS, 50]);
  await t.resolves(until(() => alerts.length + stored.length === 0));
});
