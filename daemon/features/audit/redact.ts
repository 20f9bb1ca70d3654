import { isJsonObject } from '../../common/json.js';
import type { Values } from './types.js';

export const HIDDEN = '(hidden)';

const CUT = '…';
const MAX_TEXT = 500;
const MAX_NAME = 80;
const MAX_MEMBERS = 50;
const MAX_DEPTH = 4;
/** In characters, for the old values and again for the new. */
const MAX_TOTAL = 3000;

/** Nothing below such a name is recorded, whatever a declaration says. */
const SECRET_NAME =
  /passw|passphrase|secret|token|credential|private|authorization|cookie|(^|[_.-])(pass|pwd|keys?|apikey|urls?|uri|webhook|env|environment|stdin|headers|pin)$/i;

/** Text is recorded only under these names, so that a new field is hidden until someone decides otherwise. */
const PUBLIC_NAMES = new Set(
  `access_level action address adopted after_command bay before_command brand command commands comment copy
  cron cwd dataset datasets description destroyed device direction disk disks duration email emailopts
  encoding exclude expires_at fingerprint frequency host id job_id jump_fingerprint jump_host jump_user
  key_pattern killed_by kind label level location message min_severity mode model mountpoint name
  new_device new_disk nickname note notes old_device outcome part_number pkg_origins pool pools process_id
  queue reason remotedataset repo schedule serial severity sheet signal snap snapshot snapshots source
  state target target_retention time_zone timeout timezone type until user user_kind username vdev
  verify_frequency`.split(/\s+/),
);

const SECRETS_IN_TEXT: readonly (readonly [RegExp, string])[] = [
  [/(:\/\/)[^\s"']+/g, `$1${HIDDEN}`],
  [/\bdh_[\w-]{20,}/g, HIDDEN],
  [/\b(Bearer +|Authorization: *Basic +)[^\s"'<]+/gi, `$1${HIDDEN}`],
  [
    /((?:password|passwd|passphrase|secret|token|key)["']? ?=|--(?:password|passphrase|secret|token|api-key) +)("[^"]*"?|'[^']*'?|\S+)/gi,
    `$1${HIDDEN}`,
  ],
];

export function isSecretName(name: string): boolean {
  return SECRET_NAME.test(name);
}

/** Shortens text, and makes it such that PostgreSQL stores it: no NUL, no half of a surrogate pair. */
export function storable(text: string, limit = MAX_TEXT): string {
  const short = text.length > limit ? text.slice(0, limit) + CUT : text;
  return short.replace(/[\0\p{Surrogate}]/gu, '\ufffd');
}

/** For text that is public by its name, in case a URL or a key was typed into it. */
export function scrubText(text: string, limit = MAX_TEXT): string {
  // The margin keeps a secret that straddles the limit recognizable.
  const scrubbed = SECRETS_IN_TEXT.reduce(
    (rest, [pattern, replacement]) => rest.replace(pattern, replacement),
    text.slice(0, 2 * limit),
  );
  return storable(text.length > 2 * limit ? scrubbed + CUT : scrubbed, limit);
}

export interface Visibility {
  readonly show?: readonly string[];
  readonly hide?: readonly string[];
}

function isSecret(name: string, { hide }: Visibility): boolean {
  return isSecretName(name) || hide?.includes(name) === true;
}

function isPublic(name: string, { show }: Visibility): boolean {
  return PUBLIC_NAMES.has(name) || show?.includes(name) === true;
}

/** A bounded copy in which every field keeps its name, but only numbers, booleans and public text their value. */
export function redact(values: object, visibility: Visibility = {}): Values {
  let room = MAX_TOTAL;

  const copyMembers = (object: object, depth: number): Values => {
    const names = Object.keys(object).filter((name) => (object as Values)[name] !== undefined);
    const members: [string, unknown][] = [];
    for (const name of names) {
      if (members.length === MAX_MEMBERS || room <= 0) break;
      const label = scrubText(name, MAX_NAME);
      room -= label.length;
      members.push([label, copy((object as Values)[name], name, depth + 1)]);
    }
    if (members.length < names.length) members.push([CUT, `${names.length - members.length} more`]);
    return Object.fromEntries(members);
  };

  const copyList = (list: readonly unknown[], name: string, depth: number): unknown[] => {
    const items: unknown[] = [];
    for (const item of list) {
      if (items.length === MAX_MEMBERS || room <= 0) break;
      items.push(copy(item, name, depth + 1));
    }
    return items.length < list.length ? [...items, `${CUT} ${list.length - items.length} more`] : items;
  };

  const copy = (value: unknown, name: string, depth: number): unknown => {
    room -= 12;
    if (value === null || value === undefined) return null;
    if (isSecret(name, visibility)) return HIDDEN;
    if (typeof value === 'number' || typeof value === 'boolean' || value === '') return value;
    if (value instanceof Date) return value.getTime() / 1000;
    if (typeof value === 'object' && depth >= MAX_DEPTH) return CUT;
    if (Array.isArray(value)) return copyList(value, name, depth);
    if (isJsonObject(value)) return copyMembers(value, depth);
    if (typeof value !== 'string' || !isPublic(name, visibility)) return HIDDEN;
    const text = scrubText(value);
    room -= text.length;
    return text;
  };

  return copyMembers(values, 0);
}

/** Takes out of an error message the secret fields of the request, which it may quote whole or in part. */
export function scrubReason(reason: string, input: unknown, visibility: Visibility = {}): string {
  let text = reason.slice(0, 4 * MAX_TEXT);
  const visit = (value: unknown, isHidden: boolean): void => {
    if (typeof value === 'object' && value !== null) {
      for (const [name, member] of Object.entries(value))
        visit(member, isHidden || isSecret(name, visibility));
    } else if (isHidden && typeof value === 'string' && value.length >= 4) {
      const start = value.slice(0, MAX_NAME);
      for (const form of [value, start, JSON.stringify(start).slice(1, -1)])
        text = text.replaceAll(form, HIDDEN).slice(0, 4 * MAX_TEXT);
    }
  };
  visit(input, false);
  return scrubText(text);
}
