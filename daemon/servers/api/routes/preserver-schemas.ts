import { z } from 'zod';
import * as field from '../../../features/snapshots/fields.js';
import { SYNC } from '../../../features/scheduling/frequency.js';
import { optionFields } from '../../../features/snapshots/options.js';
import { timestamp } from '../fields.js';

const frequency = field.frequency.describe('A word such as hourly or daily@18, a cron expression, or manual');
const enabled = z.boolean().default(true);

const selection = {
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

export const replicationFields = z.object({
  ...selection,
  frequency: field.frequency.describe('As for a schedule, or sync to follow each snapshot').default(SYNC),
  enabled,
  target: field.datasetName,
  nested: z.boolean().describe('Puts the copy at <target>/<host name>/<dataset>').default(false),
  host: field.sshHost.nullable().describe('Null for a pool of this host').default(null),
  port: field.sshPort.nullable().default(null),
  user: field.sshUser.nullable().default(null),
  fingerprint: field.fingerprint.nullable().describe('Of the pinned host key').default(null),
  password: field.password.optional().describe("Used once to install the daemon's key, and never stored"),
  target_retention: field.targetRetention.default('all'),
  bandwidth_limit: field.bandwidthLimit.nullable().describe('Bytes a second').default(null),
  send_decrypted: z.boolean().default(false),
});

const conflict = z.object({
  dataset: z.string(),
  reason: z.enum(['diverged', 'unrelated']),
  snapshots: z.array(z.string()),
  snapshot_count: z.int(),
  newest_guid: z.string().nullable(),
});

const status = {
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

export const replicationTask = replicationFields.omit({ password: true }).extend({
  ...status,
  copy: z.string().describe('The dataset on the target that is the copy'),
  process_id: z.string().describe('The name of its dispatcher jobs'),
  progress: z
    .object({ snapshot: z.string(), sent_bytes: z.int(), total_bytes: z.int(), percent: z.int() })
    .nullable(),
});
