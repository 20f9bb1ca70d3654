import type { DatasetRow } from '../../platform/host/zfs/listing.js';
import { isWithin } from '../../platform/host/zfs/names.js';
import { MANUAL } from '../scheduling/frequency.js';
import { describeTarget } from './describe-target.js';
import { Exclusions } from './selection.js';
import type { PreserverSettings } from './settings.js';
import type { ReplicationTask, SnapshotSchedule, Task } from './types.js';

export interface Covered {
  /** The schedules that take its snapshots by the clock. */
  readonly schedule_ids: readonly number[];
  readonly copies: readonly {
    readonly task_id: number;
    readonly target: string;
    readonly snapshot_at: number | null;
  }[];
}

/** Which tasks take in which datasets. */
export class Coverage {
  /** To be listed with each dataset. */
  readonly columns: readonly string[];
  readonly #tasks: readonly (readonly [SnapshotSchedule | ReplicationTask, Exclusions | undefined])[];

  constructor(tasks: readonly Task[], settings: PreserverSettings) {
    this.#tasks = tasks.flatMap((task) => {
      if (task.kind === 'scrub' || !task.definition.enabled) return [];
      if (
        task.kind === 'snapshot' ? task.definition.frequency === MANUAL : task.definition.direction === 'pull'
      )
        return [];
      const { dataset, exclude } = task.definition;
      const work = task.kind === 'snapshot' ? 'snapshots' : 'replication';
      return [
        [
          task,
          settings.isRecursive(task.definition) ? new Exclusions(dataset, exclude, work) : undefined,
        ] as const,
      ];
    });
    this.columns = [...new Set(this.#tasks.flatMap(([, exclusions]) => exclusions?.columns ?? []))];
  }

  of(row: DatasetRow<string>): Covered {
    const tasks = this.#tasks
      .filter(
        ([
          {
            definition: { dataset },
          },
          exclusions,
        ]) => row.name === dataset || (isWithin(row.name, dataset) && exclusions?.covers(row) === false),
      )
      .map(([task]) => task);
    const copyOf = ({ id, definition, status }: ReplicationTask): Covered['copies'][number] => ({
      task_id: id,
      target: describeTarget(definition),
      snapshot_at: status.last_snapshot_at,
    });
    return {
      schedule_ids: tasks.filter(({ kind }) => kind === 'snapshot').map(({ id }) => id),
      copies: tasks.flatMap((task) => (task.kind === 'replication' ? [copyOf(task)] : [])),
    };
  }
}
