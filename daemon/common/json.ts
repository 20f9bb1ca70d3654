import { errorMessage, Refusal } from './errors.js';
import { phrase } from './phrase.js';

export const MAX_JSON_BYTES = 1024 * 1024;
export const MAX_JSON_DEPTH = 64;

const [QUOTE, BACKSLASH, OPEN_ARRAY, CLOSE_ARRAY, OPEN_OBJECT, CLOSE_OBJECT] = [34, 92, 91, 93, 123, 125];

function isTooDeep(text: string): boolean {
  let depth = 0;
  let inString = false;
  for (let index = 0; index < text.length; index++) {
    const code = text.charCodeAt(index);
    if (inString) {
      if (code === BACKSLASH) index++;
      else if (code === QUOTE) inString = false;
    } else if (code === QUOTE) inString = true;
    else if (code === CLOSE_ARRAY || code === CLOSE_OBJECT) depth--;
    else if ((code === OPEN_ARRAY || code === OPEN_OBJECT) && ++depth > MAX_JSON_DEPTH) return true;
  }
  return false;
}

/** Parses a client's JSON, having refused what is too large or too deep before any of it is built. */
export function parseClientJson(text: string): unknown {
  if (Buffer.byteLength(text) > MAX_JSON_BYTES) {
    throw new Refusal('tooLarge', phrase`The message is larger than ${MAX_JSON_BYTES} bytes`);
  }
  if (isTooDeep(text))
    throw new Refusal('invalid', phrase`The JSON is nested deeper than ${MAX_JSON_DEPTH} levels`);
  try {
    return JSON.parse(text.startsWith('\ufeff') ? text.slice(1) : text);
  } catch (cause) {
    // V8 may quote the text around the fault, which can be a password.
    const fault = errorMessage(cause).replace(/,? ?(\.\.\.)?".*is not valid JSON$/s, '') || 'Unexpected text';
    throw new Refusal('invalid', phrase`The message is not valid JSON: ${fault}`);
  }
}

export function isJsonObject(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

/** JSON.parse reads `1e999` as Infinity, which JSON.stringify writes as `null`. */
export function isFiniteNumber(value: unknown): value is number {
  return Number.isFinite(value);
}
