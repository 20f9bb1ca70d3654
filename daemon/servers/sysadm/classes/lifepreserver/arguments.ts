import { z } from 'zod';
import type { Action } from '../../declare.js';

// The original client sends every value as a string.

export function numeric<Output>(schema: z.ZodType<Output>): z.ZodType<Output> {
  return z.preprocess(
    (value) => (typeof value === 'string' && /^\d+%?$/.test(value) ? parseInt(value) : value),
    schema,
  );
}

export const flag = z.union([z.boolean(), z.stringbool()], 'must be true or false');

export type Actions = Record<string, Action>;

/** Drops what was not given, so that spreading it over a definition changes only the rest. */
export function given<Values extends object>(values: Values): Partial<Values> {
  return Object.fromEntries(
    Object.entries(values).filter(([, value]) => value !== undefined),
  ) as Partial<Values>;
}
