import { z } from 'zod';
import { Refusal } from '../../../../common/errors.js';
import * as field from '../../../../features/snapshots/fields.js';
import type { Preserver } from '../../../../features/replication/preserver.js';
import { action } from '../../declare.js';
import { type Actions, flag, given, numeric } from './arguments.js';

const NONE = 'none';

export function scheduleActions({ tasks, schedules }: Preserver): Actions {
  // Not deleted, so that a later `cronsnap` goes on pruning the snapshots made so far.
  const disable = async (kind: 'snapshot' | 'scrub', pool: string): Promise<void> => {
    const task = schedules.mainOf(kind, pool);
    if (task !== undefined) await schedules.update(task, { enabled: false });
  };

  const before = (kind: 'snapshot' | 'scrub', pool: string): object | undefined =>
    schedules.mainOf(kind, pool)?.definition;

  return {
    listcron: action({
      level: 'audit',
      writes: false,
      input: z.object({}),
      run() {
        const enabled = tasks
          .all()
          .filter(({ kind, definition }) => kind !== 'replication' && definition.enabled);
        const entries = enabled.map(({ definition: { dataset } }) => {
          const snapshots = schedules.mainOf('snapshot', dataset)?.definition;
          const scrubs = schedules.mainOf('scrub', dataset)?.definition;
          const entry = {
            ...(snapshots?.enabled && {
              keep: String(snapshots.retention.last ?? 0),
              schedule: snapshots.frequency,
            }),
            ...(scrubs?.enabled && { scrub: scrubs.frequency }),
          };
          return [dataset, entry] as const;
        });
        return Object.fromEntries(entries);
      },
    }),

    cronsnap: action({
      level: 'admin',
      writes: true,
      input: z.object({
        pool: field.datasetName,
        frequency: field.frequency,
        keep: numeric(z.int().min(0).max(field.MAX_KEPT)).optional(),
        retention: field.retention.optional(),
        recursive: flag.optional(),
        exclude: field.exclusions.optional(),
      }),
      audit: { summary: 'Set a snapshot schedule', old: ({ pool }) => before('snapshot', pool) },
      async run({ pool, frequency, keep, recursive, exclude, ...input }) {
        if (frequency === NONE) await disable('snapshot', pool);
        else {
          await schedules.setMain('snapshot', pool, (old) => {
            const retention = { ...(input.retention ?? old?.retention), ...given({ last: keep }) };
            if (!Object.values(retention).some(Boolean)) {
              throw new Refusal('invalid', 'keep must be the number of snapshots to keep, at least 1');
            }
            const selection = { recursive: null, exclude: [], ...old, ...given({ recursive, exclude }) };
            return { ...selection, dataset: pool, frequency, enabled: true, retention };
          });
        }
        return { frequency, keep: String(keep ?? 0), pool };
      },
    }),

    cronscrub: action({
      level: 'admin',
      writes: true,
      input: z.object({ pool: field.poolName, frequency: field.frequency }),
      audit: { summary: 'Set a scrub schedule', old: ({ pool }) => before('scrub', pool) },
      async run({ pool, frequency }) {
        if (frequency === NONE) await disable('scrub', pool);
        else await schedules.setMain('scrub', pool, () => ({ dataset: pool, frequency, enabled: true }));
        return { frequency, pool };
      },
    }),
  };
}
