import { z } from 'zod';
import { isJsonObject } from '../../../common/json.js';
import { fieldsOf, unwrap } from '../../../common/schema-fields.js';
import { compare, nameIn, pick, tryHint } from '../../../features/audit/change.js';
import { HIDDEN, isSecretName, redact, scrubText, type Visibility } from '../../../features/audit/redact.js';
import type { AuditDraft, Values } from '../../../features/audit/types.js';
import type { Route, RouteInput } from '../route.js';
import { replacesObject } from './stored-object.js';

/** All that is known of one request to a route that changes something. */
export interface Observed {
  readonly route: Route;
  readonly params: Readonly<Record<string, string | number>>;
  /** The declared fields of the query and the body. As they were sent, if they did not pass their check. */
  given: Values;
  /** Once it has passed its check. */
  input?: RouteInput<unknown, unknown, unknown>;
  /** The object that the path names, before the change. */
  owner?: Values;
  /** What the change replaces. */
  before?: Values;
  answer?: Values;
}

export function declaredFields({ query, body }: Route): Readonly<Record<string, z.core.$ZodType>> {
  return { ...fieldsOf(query), ...fieldsOf(body) };
}

/** A word out of a fixed list is no secret. */
export function visibilityOf({ route, input, given }: Observed): Visibility {
  const { show = [], hide } = route.audit || {};
  const choices = Object.entries(declaredFields(route)).filter(
    ([name, field]) =>
      unwrap(field) instanceof z.ZodEnum && (input !== undefined || z.safeParse(field, given[name]).success),
  );
  return { show: [...show, ...choices.map(([name]) => name)], hide };
}

/** Such as `users/3/keys/7`. An option's `key` is its name. */
function pathOf({ route, params }: Observed, { hide = [] }: Visibility): string {
  const filled = route.path.replace(/\{(\w+)(:int)?\}/g, (_whole, name: string) =>
    (isSecretName(name) && name !== 'key') || hide.includes(name)
      ? HIDDEN
      : String(params[name]).slice(0, 200),
  );
  return filled.slice('/api/'.length).replace(/\/$/, '');
}

function objectOf(observed: Observed, visibility: Visibility): string | undefined {
  const { route, input, given, owner, answer } = observed;
  const hints = route.audit || {};
  const declared = input && tryHint(() => hints.object?.(input));
  if (declared !== undefined) return declared;

  const hasPath = route.path.includes('{');
  const path = pathOf(observed, visibility);
  const created =
    typeof answer?.id === 'number' && route.path.endsWith('/') ? `${path}/${answer.id}` : undefined;
  const place = hasPath ? path : created;
  const name = hasPath
    ? nameIn(owner, visibility)
    : (nameIn(answer, visibility) ?? nameIn(given, visibility));
  return name === undefined || place === undefined ? (name ?? place) : `${name.slice(0, 200)} (${place})`;
}

function valuesOf({ route, input, given, before, answer }: Observed): { old?: Values; new?: Values } {
  const hints = route.audit || {};
  const declared = input && tryHint(() => hints.values?.(input, answer));
  if (isJsonObject(declared) || (input && hints.old)) {
    const isReplaced = hints.old !== undefined || replacesObject(route);
    return { old: isReplaced ? before : undefined, new: { ...(declared ?? given) } };
  }
  if (route.method === 'DELETE') return { old: before, new: given };
  if (before === undefined)
    return { new: answer === undefined || 'id' in answer ? given : { ...answer, ...given } };

  if (!replacesObject(route)) {
    const effect = answer !== undefined && answer.id === before.id ? compare(before, answer) : undefined;
    return { old: effect?.old, new: { ...given, ...effect?.new } };
  }
  const names = Object.keys(given);
  return compare(pick(before, names), { ...given, ...pick(answer ?? {}, names) });
}

/** The object and its old and new values, without secrets. */
export function describeChange(observed: Observed): Pick<AuditDraft, 'object' | 'old' | 'new'> {
  const visibility = visibilityOf(observed);
  const object = objectOf(observed, visibility);
  const values = valuesOf(observed);
  return {
    object: object && scrubText(object),
    old: values.old && redact(values.old, visibility),
    new: values.new && redact(values.new, visibility),
  };
}
