import { z } from 'zod';
import { type Phrase, phrase } from '../../common/phrase.js';

/** Lets a check of your own give a translated reason: `.refine(test, expecting(phrase`an even number`))`. */
export function expecting(expected: Phrase): { params: { expected: Phrase } } {
  return { params: { expected } };
}

const TRUE_WORDS = new Set(['1', 'true', 'on', 'yes', 'y', 'checked']);

/** A boolean query parameter. Any other word, or none, is false. */
export const flagParam = z
  .string()
  .optional()
  .describe(`True for ${[...TRUE_WORDS].join(', ')}`)
  .transform((word) => TRUE_WORDS.has(word?.toLowerCase() ?? ''));

export function intParam(min = 0, max = Number.MAX_SAFE_INTEGER): z.ZodType<number> {
  return z.preprocess(
    (text) => (typeof text === 'string' && /^-?\d+$/.test(text) ? Number(text) : text),
    z.int().min(min).max(max),
  );
}

function isDate(text: string): boolean {
  const midnight = new Date(`${text}T00:00Z`);
  // Date rolls 30 February over into March.
  return /^[1-9]\d{3}-\d\d-\d\d$/.test(text) && midnight.getUTCDate() === Number(text.slice(8));
}

/** `dayRange` in common/local-time.ts turns it into two instants. */
export const date = z
  .string()
  .refine(isDate, expecting(phrase`a date as YYYY-MM-DD`))
  .meta({ format: 'date' });

const END_OF_YEAR_9999 = 253_402_300_799;

export const timestamp = z.number().min(0).max(END_OF_YEAR_9999).describe('UNIX time in seconds');

/** A required line of text, such as a name. */
export function label(maxLength = 200): z.ZodString {
  return z.string().trim().min(1).max(maxLength);
}

/** The schema of a list as the API gives it: an object that maps each id to its model. */
export function idMapOf<Model>(model: z.ZodType<Model>): z.ZodType<Record<string, Model>> {
  return z.record(z.string().regex(/^\d+$/), model);
}

export function toIdMap<Item extends { readonly id: number }>(items: Iterable<Item>): Record<number, Item> {
  const map: Record<number, Item> = {};
  for (const item of items) map[item.id] = item;
  return map;
}

/** The query of a list with the rows of every host. */
export const ofMachine = z.object({
  machine_id: intParam().optional().describe('Only those of this machine'),
});

export function onlyOfMachine<Item extends { readonly machine_id?: unknown }>(
  items: Iterable<Item>,
  id: number | undefined,
): Item[] {
  return [...items].filter(({ machine_id }) => id === undefined || machine_id === id);
}
