import type { Replications } from './replication/replications.js';
import type { Transfers } from './replication/transfers.js';
import type { PreserverSettings } from './settings.js';
import type { ManualSnapshots } from './snapshots/by-hand.js';
import type { TaskRegistry } from './tasks/registry.js';
import type { Scheduler } from './tasks/scheduler.js';
import type { Schedules } from './tasks/schedules.js';

/** What the front doors see of Life Preserver. */
export interface Preserver {
  readonly tasks: Pick<TaskRegistry, 'all' | 'ofKind' | 'get' | 'elsewhere'>;
  readonly scheduler: Pick<Scheduler, 'runNow'>;
  readonly transfers: Pick<Transfers, 'progressOf'>;
  readonly schedules: Schedules;
  readonly replications: Replications;
  readonly snapshots: ManualSnapshots;
  readonly settings: PreserverSettings;
}
