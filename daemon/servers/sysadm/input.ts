import type { z } from 'zod';
import { Refusal } from '../../common/errors.js';

const MAX_DETAIL_LENGTH = 500;

/** Checks a request's `args`, and names the first field that is wrong. */
export function parseArgs<Input>(schema: z.ZodType<Input>, args: unknown): Input {
  const result = schema.safeParse(args, {
    error: (issue) => (issue.input === undefined ? 'is required' : undefined),
  });
  if (result.success) return result.data;
  const [issue] = result.error.issues;
  const field = ['args', ...(issue?.path ?? [])].map((step) => String(step).slice(0, 80)).join('.');
  throw new Refusal('invalid', `${field}: ${issue?.message}`.slice(0, MAX_DETAIL_LENGTH));
}
