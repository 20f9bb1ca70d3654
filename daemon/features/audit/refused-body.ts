import { parseClientJson } from '../../common/json.js';
import { within } from '../../common/within.js';
import type { HttpRequest } from '../../platform/net/types.js';

const MAX_BYTES = 16 * 1024;
const TIMEOUT_MS = 250;

/** The JSON of a request that was refused before its body was read, if that is small and at hand. Never rejects. */
export async function readRefusedBody(request: HttpRequest): Promise<unknown> {
  const length = Number(request.headers['content-length']);
  if (!(length > 0 && length <= MAX_BYTES)) return undefined;
  try {
    const bytes = await within(TIMEOUT_MS, request.body(MAX_BYTES));
    return bytes && parseClientJson(bytes.toString());
  } catch {
    return undefined;
  }
}
