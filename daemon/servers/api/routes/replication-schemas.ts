import { z } from 'zod';
import { SYNC } from '../../../features/scheduling/frequency.js';
import * as field from '../../../features/snapshots/fields.js';
import { REPLICATION_DEFAULTS } from '../../../features/snapshots/replication-types.js';
import { timestamp } from '../fields.js';
import { enabled, selection, status } from './preserver-schemas.js';

const MAX_SECONDS = 10 * 366 * 86_400;
const MAX_PATTERNS = 50;

const password = field.password
  .optional()
  .describe("Used once to install the daemon's key, and never stored");

const login = {
  host: field.sshHost.nullable().describe('The other end. Null for a pool of this host').default(null),
  port: field.sshPort.nullable().default(null),
  user: field.sshUser.nullable().default(null),
  fingerprint: field.fingerprint.nullable().describe('Of the pinned host key').default(null),
  password,
  jump_host: field.sshHost
    .nullable()
    .describe('A host through which ssh reaches the other end')
    .default(null),
  jump_port: field.sshPort.nullable().default(null),
  jump_user: field.sshUser.nullable().default(null),
  jump_fingerprint: field.fingerprint.nullable().default(null),
  jump_password: password,
};

const bandwidthLimit = field.bandwidthLimit.nullable().describe('Bytes a second').default(null);

export const replicationFields = z.object({
  ...selection,
  frequency: field.frequency.describe('As for a schedule, or sync to follow each snapshot').default(SYNC),
  enabled,
  direction: z
    .enum(['push', 'pull'])
    .describe('With pull, the dataset is on the host and the target is here')
    .default('push'),
  target: field.datasetName,
  nested: z.boolean().describe('Puts the copy at <target>/<host name>/<dataset>').default(false),
  ...login,
  target_retention: field.targetRetention.default('all'),
  bandwidth_limit: bandwidthLimit,
  send_decrypted: z.boolean().default(false),
  parallel: z
    .int()
    .min(1)
    .max(8)
    .describe('Datasets sent side by side')
    .default(REPLICATION_DEFAULTS.parallel),
  removable: z.boolean().describe('The disk or host may be away without that being a failure').default(false),
  max_lag: z
    .int()
    .min(0)
    .max(MAX_SECONDS)
    .nullable()
    .describe(
      'Seconds that a snapshot may wait before an alert. Null follows the frequency, and 0 is no limit',
    )
    .default(null),
  max_age: z
    .int()
    .min(1)
    .max(MAX_SECONDS)
    .nullable()
    .describe("Seconds that the copy's newest snapshot may be old before an alert")
    .default(null),
  verify_frequency: field.frequency.nullable().describe('When the copy is verified').default(null),
});

export const adopted = z.array(field.labelPattern).max(MAX_PATTERNS);

const { state, next_run, last_run, last_success, last_error, scheduled_since } = status;

export const replicationTask = replicationFields.omit({ password: true, jump_password: true }).extend({
  ...status,
  copy: z.string().describe('The dataset on the target that is the copy'),
  adopted: z.array(z.string()).describe("Patterns for other tools' snapshots that the retention prunes too"),
  process_id: z.string().describe('The name of its dispatcher jobs'),
  progress: z
    .object({ snapshot: z.string(), sent_bytes: z.int(), total_bytes: z.int(), percent: z.int() })
    .nullable(),
  behind_since: timestamp.nullable().describe('Since when the source has had a snapshot that the copy lacks'),
  away_since: timestamp.nullable().describe('Since when a removable disk or host has been away'),
  target_pools: z
    .array(z.object({ guid: z.string(), hold: z.string(), last_seen: timestamp }))
    .describe('The pools for which the source keeps a base'),
  target_space: z.object({ used_percent: z.int(), available_bytes: z.number() }).nullable(),
  verification: z
    .object({
      state,
      next_run,
      last_run,
      last_success,
      last_error,
      scheduled_since,
      last_result: z.string().nullable(),
    })
    .nullable(),
});

export const prunePreview = z
  .object({
    snapshot_count: z.int().describe('How many the copy has now'),
    adopted_count: z.int().describe('How many of them match an adopted pattern'),
    destroy_count: z.int(),
    destroy: z.array(z.object({ name: z.string(), created: timestamp })).describe('The first thousand'),
    confirm: z.string().describe('For adopting these patterns'),
  })
  .meta({ title: 'CopyPrunePreview' });

export const restoreOptions = z.object({
  to: field.datasetName.describe('A name that is free on this host'),
  snapshot: field.snapshotLabel.nullable().describe('The newest snapshot to bring back').default(null),
  history: z.boolean().describe('Also the snapshots before it').default(true),
  recursive: z.boolean().default(true),
  mount: z.boolean().default(true),
  bandwidth_limit: bandwidthLimit,
});

export const restoreFromAddress = restoreOptions.extend({ copy: field.datasetName, ...login });

export const restoreStarted = z.object({ job_id: z.int(), process_id: z.string() });
