import { phrase } from '../../../common/phrase.js';
import type { Alerts, Button } from '../../alerts/types.js';
import type { PoolControl } from '../pools/control.js';
import type { Pool } from '../types.js';

export const RESUME: Button = { label: phrase`Resume the scrub`, action: '__scrub_pool' };
export const CLEAR: Button = { label: phrase`Clear the errors`, action: '__clear_pool_errors' };
export const FORGET: Button = { label: phrase`Forget the pool`, action: '__forget_pool' };
export const MARK_REMOVABLE: Button = {
  label: phrase`Mark it as removable`,
  action: '__mark_pool_removable',
};

export function scrubButtons({ read_only }: Pool): Button[] {
  return read_only ? [] : [{ label: phrase`Scrub the pool`, action: '__scrub_pool' }];
}

export function definePoolActions(alerts: Alerts, pools: PoolControl): void {
  const define = (name: `__${string}`, act: (pool: string) => Promise<void>): void =>
    alerts.defineAction(name, {
      level: 'admin',
      async run({ data }) {
        if (typeof data.pool !== 'string') throw new Error('The alert has no "pool" in its data');
        await act(data.pool);
      },
    });
  define('__scrub_pool', (pool) => pools.scrub(pool));
  define('__clear_pool_errors', (pool) => pools.clearErrors(pool));
  define('__forget_pool', (pool) => pools.forget(pool));
  define('__mark_pool_removable', (pool) => pools.setRemovable(pool, true));
}
