import { z } from 'zod';
import { isJsonObject } from './json.js';
import { fieldsOf, unwrap } from './schema-fields.js';

const MAX_NAME_LENGTH = 64;
const MIN_PREFIX_LENGTH = 3;

/** `dry_run`, `dry-run`, `dryRun` and `--dry-run` are one word. */
function plain(name: string): string {
  return name.toLowerCase().replace(/[^\p{L}\p{N}]/gu, '');
}

/** Of declared names, which are few, and are compared with each unknown one. */
const plainNames = new Map<string, string>();

function plainKnown(name: string): string {
  const word = plainNames.get(name) ?? plain(name);
  plainNames.set(name, word);
  return word;
}

/** Whether at most `edits` added, missing, wrong or swapped letters turn one word into the other. */
export function isWithinEdits(one: string, other: string, edits: number): boolean {
  if (Math.abs(one.length - other.length) > edits) return false;
  let same = 0;
  while (same < one.length && one[same] === other[same]) same += 1;
  const [a, b] = [one.slice(same), other.slice(same)];
  if (a === b || edits === 0) return a === b;
  const isSwap = a[0] === b[1] && a[1] === b[0];
  return (
    isWithinEdits(a.slice(1), b.slice(1), edits - 1) ||
    isWithinEdits(a.slice(1), b, edits - 1) ||
    isWithinEdits(a, b.slice(1), edits - 1) ||
    (isSwap && isWithinEdits(a.slice(2), b.slice(2), edits - 1))
  );
}

function resembles(typed: string, name: string): boolean {
  const edits = name.length >= 8 ? 2 : Number(Math.max(name.length, typed.length) >= 4);
  return isWithinEdits(typed, name, edits) || (typed.length >= MIN_PREFIX_LENGTH && name.startsWith(typed));
}

/** The known name that an unknown one was meant to be. Beside a name that `isGiven`, only another spelling of it counts. */
export function nearMiss(
  typed: string,
  known: readonly string[],
  isGiven: (name: string) => boolean = () => false,
): string | undefined {
  if (typed.length > MAX_NAME_LENGTH) return undefined;
  const word = plain(typed);
  return (
    known.find((name) => plainKnown(name) === word) ??
    known.find((name) => !isGiven(name) && resembles(word, plainKnown(name)))
  );
}

const FALSE_WORDS: readonly unknown[] = [false, null, 0, '0', 'false', 'no', 'n', 'off'];

/** Whether a parameter, by any of its usual names, asks that nothing be changed. */
export function asksForDryRun(name: string, value: unknown): boolean {
  if (name.length > MAX_NAME_LENGTH || FALSE_WORDS.includes(value)) return false;
  return /^(x?dryrun|dry|simulate|noop|whatif)$/.test(plain(name)) || isWithinEdits(plain(name), 'dryrun', 1);
}

export interface Misspelling {
  /** Ends with the name as it was typed. */
  readonly path: readonly string[];
  readonly meant: string;
}

/** The first field, at any depth, that the schema would drop although it looks like one that it takes. */
export function findMisspelling(
  schema: z.core.$ZodType,
  value: unknown,
  harmless: readonly string[] = [],
): Misspelling | undefined {
  const bare = unwrap(schema);
  const isList = bare instanceof z.ZodArray && Array.isArray(value);
  const fields = fieldsOf(bare);
  const names = Object.keys(fields);
  if (!isList && (!isJsonObject(value) || names.length === 0)) return undefined;
  for (const [name, member] of Object.entries(value as object)) {
    const field = isList ? bare.element : Object.hasOwn(fields, name) ? fields[name] : undefined;
    if (field !== undefined) {
      const inner = typeof member === 'object' ? findMisspelling(field, member) : undefined;
      if (inner !== undefined) return { ...inner, path: [name, ...inner.path] };
    } else if (!harmless.includes(name)) {
      const meant = nearMiss(name, names, (known) => Object.hasOwn(value as object, known));
      if (meant !== undefined) return { path: [name], meant };
    }
  }
  return undefined;
}
