import { z } from 'zod';
import * as field from '../../../features/snapshots/fields.js';
import { optionFields } from '../../../features/snapshots/options.js';
import { timestamp } from '../fields.js';

const frequency = field.frequency.describe('A word such as hourly or daily@18, a cron expression, or manual');
export const enabled = z.boolean().default(true);

export const selection = {
  dataset: field.datasetName,
  recursive: z.boolean().nullable().describe('Null follows the Life Preserver setting').default(true),
  exclude: field.exclusions.default([]),
};

export const snapshotScheduleFields = z.object({
  ...selection,
  frequency,
  enabled,
  retention: field.retention,
  ...optionFields,
});

const verdict = z
  .object({ name: z.string(), created: timestamp, kept_by: z.array(z.string()) })
  .meta({ title: 'PruneVerdict' });

export const prunePlan = z
  .object({
    keep: z.array(verdict),
    destroy: z.array(verdict),
    keep_count: z.int(),
    destroy_count: z.int(),
    next_run_destroys: z.int().describe('Counts in the snapshot that the run takes first'),
  })
  .meta({ title: 'PrunePlan' });

export const scrubScheduleFields = z.object({ pool: field.poolName, frequency, enabled });

const conflict = z.object({
  dataset: z.string(),
  reason: z.enum(['diverged', 'unrelated']),
  snapshots: z.array(z.string()),
  snapshot_count: z.int(),
  newest_guid: z.string().nullable(),
});

export const status = {
  id: z.int(),
  machine_id: z.int(),
  state: z.enum(['idle', 'running', 'stopped']),
  next_run: timestamp.nullable(),
  last_run: timestamp.nullable(),
  last_success: timestamp.nullable(),
  last_error: z.string().nullable(),
  failures: z.int(),
  obstacle: z
    .object({
      reason: z.enum(['conflict', 'host_key', 'encryption']),
      conflicts: z.array(conflict).optional(),
    })
    .nullable(),
  last_snapshot: z.string().nullable(),
  last_snapshot_at: timestamp.nullable(),
  scheduled_since: timestamp,
};

export const snapshotSchedule = snapshotScheduleFields.extend({
  ...status,
  next_run_destroys: z.int().optional().describe('Only in the answer to a change of the retention'),
});

export const scrubSchedule = scrubScheduleFields.extend(status);
