import { isUtf8 } from 'node:buffer';
import { refuseAmbiguousZone } from '../../common/ambiguous-zones.js';
import { Refusal } from '../../common/errors.js';
import { MAX_JSON_BYTES, parseClientJson } from '../../common/json.js';
import { isTimeZone } from '../../common/local-time.js';
import { phrase, quote } from '../../common/phrase.js';
import type { HttpRequest } from '../../platform/net/types.js';
import { invalidField } from './issues.js';

const MAX_JSON_VALUES = 100_000;

// PostgreSQL stores neither NUL nor half of a surrogate pair.
const UNSTORABLE = /[\0\p{Surrogate}]/u;

function checkText(text: string, path: readonly string[]): void {
  if (!UNSTORABLE.test(text)) return;
  throw invalidField(path, (name) => phrase`${name} holds a NUL or a broken Unicode character`);
}

function checkStorable(json: unknown): void {
  const path: string[] = [];
  let values = 0;
  const visit = (value: unknown): void => {
    if (++values > MAX_JSON_VALUES) {
      throw new Refusal('tooLarge', phrase`The request body has more than ${MAX_JSON_VALUES} values`);
    }
    if (typeof value === 'string') checkText(value, path);
    // JSON.parse reads 1e999 as Infinity, which would be stored as null.
    if (typeof value === 'number' && !Number.isFinite(value)) {
      throw invalidField(path, (name) => phrase`${name} is too large a number`);
    }
    if (typeof value !== 'object' || value === null) return;
    for (const key of Object.keys(value)) {
      checkText(key, path);
      path.push(key);
      visit((value as Record<string, unknown>)[key]);
      path.pop();
    }
  };
  visit(json);
}

/** `undefined` for a request without a body. */
export async function readJson(request: HttpRequest): Promise<unknown> {
  const bytes = await request.body(MAX_JSON_BYTES);
  if (bytes.length === 0) return undefined;
  if (!/^application\/([\w.-]+\+)?json\s*(;|$)/i.test(request.headers['content-type'] ?? '')) {
    throw new Refusal('invalid', phrase`A JSON body needs the header Content-Type: application/json`);
  }
  if (!isUtf8(bytes)) throw new Refusal('invalid', phrase`The request body is not in UTF-8`);
  const json = parseClientJson(bytes.toString());
  checkStorable(json);
  return json;
}

/** Of a repeated parameter, the last counts. */
export function readQuery(request: HttpRequest): Record<string, string> {
  for (const [name, value] of request.query) checkText(value, [name]);
  return Object.fromEntries(request.query);
}

export function readTimeZone(request: HttpRequest): string | undefined {
  const name = request.headers['x-timezone'];
  if (name !== undefined) refuseAmbiguousZone(name, 'X-Timezone');
  if (name === undefined || isTimeZone(name)) return name;
  throw new Refusal(
    'invalid',
    phrase`X-Timezone must be an IANA name such as Europe/Berlin, not ${quote(name)}`,
    {
      extra: { field: 'X-Timezone' },
    },
  );
}
