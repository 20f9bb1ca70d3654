import { hostname } from 'node:os';
import { Refusal } from '../../common/errors.js';
import { quote } from '../../common/phrase.js';
import { type Envelope, field } from '../../platform/tunnel/protocol.js';
import { MAX_CHECKSUMS, MAX_CHECKSUM_LENGTH } from './limits.js';

/** The `args` of the reply to a call that is meant for the bridge itself. */
export function answerCall({ namespace, name }: Envelope, isLoggedIn: boolean): unknown {
  const path = `${namespace}/${name}`;
  if (path === 'rpc/identify') return { type: 'bridge', hostname: hostname() };
  if (!isLoggedIn) throw new Refusal('unauthenticated', 'Log in with auth_ssl, the only login of a bridge');
  // The original client sends these to whatever it has logged in to. The `bridge` event comes without them.
  if (path === 'events/subscribe' || path === 'events/unsubscribe') return { [name]: [] };
  if (path === 'rpc/query') return {};
  throw new Refusal('notFound', `A bridge does not answer ${quote(path)}`);
}

export function readChecksums(args: unknown): Set<string> {
  const list = field(args, 'md5_keys');
  if (Array.isArray(list) && list.length > MAX_CHECKSUMS) {
    throw new Refusal('tooLarge', `md5_keys may hold at most ${MAX_CHECKSUMS} checksums`);
  }
  if (!Array.isArray(list) || !list.every(isChecksum)) {
    throw new Refusal('invalid', `md5_keys is a list of strings of 1 to ${MAX_CHECKSUM_LENGTH} characters`);
  }
  return new Set(list);
}

function isChecksum(value: unknown): value is string {
  return typeof value === 'string' && value !== '' && value.length <= MAX_CHECKSUM_LENGTH;
}
