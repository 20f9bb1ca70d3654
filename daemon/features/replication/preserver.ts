import type { Replications } from './replications.js';
import type { Restores } from './restores.js';
import type { Verifications } from './verifications.js';
import type { Transfers } from './transfers.js';
import type { PreserverSettings } from '../snapshots/settings.js';
import type { ManualSnapshots } from '../snapshots/manual.js';
import type { TaskRegistry } from '../snapshots/tasks/registry.js';
import type { TaskScheduler } from '../snapshots/tasks/scheduler.js';
import type { Schedules } from '../snapshots/tasks/schedules.js';

/** What the servers see of Life Preserver. */
export interface Preserver {
  readonly tasks: Pick<TaskRegistry, 'all' | 'ofKind' | 'get' | 'elsewhere'>;
  readonly scheduler: Pick<TaskScheduler, 'runTask'>;
  readonly transfers: Pick<Transfers, 'progressOf'>;
  readonly schedules: Schedules;
  readonly replications: Replications;
  readonly verifications: Pick<Verifications, 'verifyNow'>;
  readonly restores: Restores;
  readonly snapshots: ManualSnapshots;
  readonly settings: PreserverSettings;
}
