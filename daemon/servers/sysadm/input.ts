import type { z } from 'zod';
import { Refusal } from '../../common/errors.js';
import { asksForDryRun, findMisspelling, nearMiss } from '../../common/near-miss.js';
import { fieldsOf } from '../../common/schema-fields.js';

const MAX_DETAIL_LENGTH = 500;

/** For an action that writes. Other unknown fields pass, since the original client sends some. */
export function refuseNearMisses(
  schema: z.ZodType,
  args: Record<string, unknown>,
  urlQuery?: URLSearchParams,
): void {
  const found = findMisspelling(schema, args);
  if (found !== undefined) {
    const field = ['args', ...found.path].join('.');
    throw new Refusal('invalid', `${field}: is not known, so nothing was done; did you mean ${found.meant}?`);
  }
  const fields = fieldsOf(schema);
  for (const [name, value] of urlQuery ?? []) {
    const meant = nearMiss(name, Object.keys(fields));
    const isMisplaced = meant === undefined ? asksForDryRun(name, value) : !Object.hasOwn(args, meant);
    if (!isMisplaced) continue;
    const advice = meant === undefined ? 'this action has no dry run' : `put ${meant} into the body`;
    throw new Refusal('invalid', `?${name}: is not read from the URL, so nothing was done; ${advice}`);
  }
  if (Object.keys(fields).length === 0) return;
  const dryRun = Object.keys(args).find(
    (name) => !Object.hasOwn(fields, name) && asksForDryRun(name, args[name]),
  );
  if (dryRun === undefined) return;
  const advice = 'dry_run' in fields ? 'did you mean dry_run?' : 'this action has no dry run';
  throw new Refusal('invalid', `args.${dryRun}: is not known, so nothing was done; ${advice}`);
}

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
