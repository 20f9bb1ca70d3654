import { z } from 'zod';
import type { Job } from '../../../features/jobs/types.js';

/** SysAdm writes booleans as text. */
export const textFlag = z
  .union([z.boolean(), z.enum(['true', 'false'])], 'expected "true" or "false"')
  .transform((flag) => String(flag) === 'true');

export function oneOrMore(item: z.ZodString, min: number, max: number): z.ZodType<string[]> {
  return z.preprocess(
    (given) => (typeof given === 'string' ? [given] : given),
    z.array(item).min(min).max(max),
  );
}

/** How the update and iohyve classes answer for a job that they have queued. */
export function queuedReply(job: Job): object {
  return { command: job.commands.join(' && '), comment: 'Task Queued', queueid: job.processId };
}
