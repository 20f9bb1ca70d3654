import { z } from 'zod';
import { timestamp } from '../fields.js';

export const strings = <Name extends string>(...names: Name[]): Record<Name, z.ZodString> =>
  Object.fromEntries(names.map((name) => [name, z.string()])) as Record<Name, z.ZodString>;

export const amount = z.number().min(0);

const scan = z
  .object({
    kind: z.enum(['scrub', 'error_scrub', 'resilver']),
    state: z.enum(['running', 'paused', 'finished', 'canceled']),
    percent_done: amount.nullable(),
    seconds_left: amount.nullable(),
    started_at: timestamp.nullable(),
    paused_at: timestamp.nullable(),
    ended_at: timestamp.nullable(),
    repaired_bytes: amount,
    errors: amount,
    text: z.string(),
  })
  .meta({ title: 'PoolScan' });

const device = z
  .object({
    ...strings('name', 'role', 'state', 'note'),
    depth: z.int(),
    leaf: z.boolean(),
    read_errors: amount,
    write_errors: amount,
    checksum_errors: amount,
  })
  .meta({ title: 'PoolDevice' });

export const pool = z
  .object({
    ...strings('name', 'health', 'explanation', 'advice'),
    priority: z.int(),
    removable: z.boolean().describe('Its absence raises no alert'),
    read_only: z.boolean(),
    bootable: z.boolean(),
    size_bytes: amount.nullable(),
    allocated_bytes: amount.nullable(),
    free_bytes: amount.nullable(),
    capacity_percent: amount.nullable().describe('As zpool list shows it'),
    available_bytes: amount.nullable().describe('What can still be written'),
    used_percent: amount.nullable().describe('Judged by what can still be written'),
    quotas: z.array(
      z.object({
        dataset: z.string(),
        property: z.enum(['quota', 'refquota']),
        limit_bytes: amount,
        used_percent: amount,
      }),
    ),
    data_errors: amount,
    columns: z.object(
      strings('size', 'alloc', 'free', 'frag', 'expandsz', 'dedup', 'altroot', 'capacity', 'health'),
    ),
    scan: scan.nullable().describe('The one that is under way, or else the last to end'),
    scans: z.array(scan),
    last_scrub: z
      .object({ ended_at: timestamp, repaired_bytes: amount, errors: amount, text: z.string() })
      .nullable()
      .describe('The last whole scrub that was seen'),
    unscrubbed_since: timestamp.nullable(),
    last_resilver: z
      .object({ noticed_at: timestamp, ended_at: timestamp.nullable(), requested: z.boolean().nullable() })
      .nullable(),
    devices: z.array(device),
    has_status: z.boolean().describe('False when zpool status left the pool out'),
    details_error: z.string().describe('Why its space and properties could not be read, else empty'),
  })
  .meta({ title: 'Pool' });

export const missingPool = z
  .object({ ...strings('name', 'last_health'), removable: z.boolean(), missing_since: timestamp })
  .meta({ title: 'MissingPool' });

export const poolsState = {
  zfs: z.enum(['absent', 'answering', 'unresponsive']),
  zfs_error: z.string(),
  pools: z.array(pool),
  missing_pools: z.array(missingPool),
};
