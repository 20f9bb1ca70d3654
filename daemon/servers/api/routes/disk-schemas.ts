import { z } from 'zod';
import { timestamp } from '../fields.js';
import { amount, strings } from './pool-schemas.js';

export const selfTestKind = z.enum(['short', 'long']);

export const figures = {
  temperature: amount.nullable().describe('In °C'),
  reallocated: amount.nullable().describe('Sectors that were swapped for spare ones'),
  pending: amount.nullable().describe('Sectors that cannot be read just now'),
  media_errors: amount.nullable().describe('Reads and writes that the disk could not correct'),
  wear_percent: amount.nullable().describe("How much of an SSD's rated endurance is used"),
};

const smart = z
  .object({
    ...strings('protocol', 'model', 'serial'),
    ...figures,
    size_bytes: amount.nullable(),
    rotating: z.boolean().nullable(),
    passed: z.boolean().nullable().describe("The disk's own verdict"),
    failures: z.array(z.string()),
    temperature_limit: amount.nullable(),
    power_on_hours: amount.nullable(),
    self_test_percent: amount.nullable().describe('How far the running self-test is'),
    self_tests: z.array(
      z.object({
        kind: z.enum(['short', 'long', 'other']),
        outcome: z.enum(['passed', 'failed', 'aborted']),
        text: z.string(),
        hours: amount.nullable().describe('Power-on hours at the time'),
      }),
    ),
  })
  .meta({ title: 'SmartReport' });

export const diskIdentity = z
  .object({
    id: z.string().describe('The same under any device name'),
    ...strings('model', 'serial', 'slot', 'path'),
    size_bytes: amount,
    missing_since: timestamp.nullable().describe('Null while the host sees it'),
  })
  .meta({ title: 'DiskIdentity' });

export const disk = z
  .object({
    ...diskIdentity.shape,
    ...strings('wwn', 'stable_path', 'smart_error', 'self_test_error'),
    pools: z.array(z.object({ ...strings('pool', 'device', 'role', 'state'), size_bytes: amount })),
    health: z.enum(['healthy', 'warning', 'failing', 'unknown']),
    findings: z.array(z.string()),
    temperature: amount.nullable().describe('In °C. Null while it sleeps or cannot be read'),
    smart: smart.nullable().describe('The last report, which may be old'),
    smart_read_at: timestamp.nullable(),
    smart_state: z.enum(['unread', 'read', 'asleep', 'failed', 'hung']),
    queued_self_test: selfTestKind.nullable(),
  })
  .meta({ title: 'Disk' });
