import { Refusal } from '../../common/errors.js';
import { isFiniteNumber, isJsonObject, parseClientJson } from '../../common/json.js';
import type { ReplyAddress } from './dialects.js';

const MAX_FIELD_LENGTH = 1024;

export interface Request extends ReplyAddress {
  /** `namespace/name` in lower case, as the original server compares them. */
  readonly path: string;
  readonly args: unknown;
}

/** A message that is no request, with as much of its address as could be read. */
export interface Malformed extends ReplyAddress {
  readonly refusal: Refusal;
}

function isShortText(value: unknown): value is string {
  return typeof value === 'string' && value.length <= MAX_FIELD_LENGTH;
}

/** Never throws. */
export function parseEnvelope(text: string): Request | Malformed {
  let message: unknown;
  try {
    message = parseClientJson(text);
  } catch (error) {
    return { namespace: 'rpc', id: '', refusal: error as Refusal };
  }
  const { namespace, name, id = '', args = '' } = isJsonObject(message) ? message : {};
  const hasId = isShortText(id) || isFiniteNumber(id);
  const address = { namespace: isShortText(namespace) ? namespace : 'rpc', id: hasId ? id : '' };
  const malformed = (detail: string): Malformed => ({ ...address, refusal: new Refusal('invalid', detail) });
  const shortText = `a string of at most ${MAX_FIELD_LENGTH} characters`;

  if (!isJsonObject(message))
    return malformed('A request must be a JSON object with namespace, name, id and args');
  if (!isShortText(namespace)) return malformed(`namespace must be ${shortText}`);
  if (!isShortText(name)) return malformed(`name must be ${shortText}`);
  if (!hasId) return malformed(`id must be a number or ${shortText}`);
  return { ...address, path: `${namespace}/${name}`.toLowerCase(), args };
}
