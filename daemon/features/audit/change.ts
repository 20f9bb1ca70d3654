import { isDeepStrictEqual } from 'node:util';
import { errorMessage, type RefusalKind, SetupError } from '../../common/errors.js';
import { isJsonObject } from '../../common/json.js';
import { ProgramFailed, ProgramMissing, ProgramTimedOut } from '../../platform/host/run.js';
import { asRefusal } from '../../platform/store/outage.js';
import { scrubReason, type Visibility } from './redact.js';
import type { AuditDraft, Values } from './types.js';

// What both servers need to describe a change.

const NAME_FIELDS = ['name', 'process_id', 'dataset', 'pool', 'message', 'job_id', 'pkg_origins', 'username'];
/** Of a larger map, such as a point's quantities, only the members that differ are kept. */
const SMALL_MAP = 8;
/** These can come when a part of the work has been done. */
const FAILURES: readonly RefusalKind[] = ['failedDependency', 'unavailable'];

function textOf(value: unknown): string {
  const words: unknown[] = Array.isArray(value) ? value.slice(0, 20) : [value];
  return words.filter((word) => typeof word === 'string').join(', ');
}

/** What people call the thing that these fields describe. */
export function nameIn(fields: Values | undefined, { hide = [] }: Visibility = {}): string | undefined {
  if (fields === undefined) return undefined;
  const [dataset, label] = [textOf(fields.dataset), textOf(fields.snapshot ?? fields.snap)];
  if (dataset !== '' && label !== '') return `${dataset}@${label}`;
  const texts = NAME_FIELDS.filter((name) => !hide.includes(name)).map((name) => textOf(fields[name]));
  return texts.find((text) => text !== '');
}

function differingNames(before: Values, after: Values): string[] {
  const names = new Set([...Object.keys(before), ...Object.keys(after)]);
  return [...names].filter((name) => !isDeepStrictEqual(before[name], after[name]));
}

/** The fields that differ, as they were and as they are. */
export function compare(before: Values, after: Values): { old: Values; new: Values } {
  const pairs = differingNames(before, after).map((name) => {
    const [was, is] = [before[name] ?? null, after[name] ?? null];
    if (!isJsonObject(was) || !isJsonObject(is)) return { name, old: was, new: is };
    const isSmall = [was, is].every((map) => Object.keys(map).length <= SMALL_MAP);
    return { name, ...(isSmall ? { old: was, new: is } : compare(was, is)) };
  });
  return {
    old: Object.fromEntries(pairs.map((pair) => [pair.name, pair.old])),
    new: Object.fromEntries(pairs.map((pair) => [pair.name, pair.new])),
  };
}

export function pick(values: Values, names: readonly string[]): Values {
  return Object.fromEntries(
    names.flatMap((name) => (Object.hasOwn(values, name) ? [[name, values[name]]] : [])),
  );
}

/** How a request ended that threw. The text of an error of our own may quote anything, and stays in the log. */
export function describeError(
  error: unknown,
  input: unknown,
  visibility?: Visibility,
): Pick<AuditDraft, 'outcome' | 'reason'> {
  if (error instanceof SetupError)
    return { outcome: 'refused', reason: scrubReason(error.message, input, visibility) };
  const refusal = asRefusal(error);
  const isHostFault = [ProgramFailed, ProgramMissing, ProgramTimedOut].some((kind) => error instanceof kind);
  if (refusal === undefined && !isHostFault)
    return { outcome: 'failed', reason: 'Internal error; the log has the cause' };
  return {
    outcome: refusal === undefined || FAILURES.includes(refusal.kind) ? 'failed' : 'refused',
    reason: scrubReason(errorMessage(refusal ?? error), input, visibility),
  };
}

/** A declaration's own code may throw, as on an object that is gone. That must cost neither the request nor its record. */
export function tryHint<Value>(hint: () => Value): Value | undefined {
  try {
    return hint();
  } catch {
    return undefined;
  }
}
