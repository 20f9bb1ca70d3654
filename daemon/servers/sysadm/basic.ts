import { isUtf8 } from 'node:buffer';
import { Refusal } from '../../common/errors.js';
import type { HttpRequest } from '../../platform/net/types.js';

/** The name and password of a Basic header (RFC 7617). Undefined for any other kind. */
export function parseBasic(header: string | undefined): { username: string; password: string } | undefined {
  if (header === undefined || !/^Basic( |$)/i.test(header)) return undefined;
  const bytes = Buffer.from(header.slice('Basic'.length), 'base64');
  // Python's requests, among others, sends Latin-1.
  const text = bytes.toString(isUtf8(bytes) ? 'utf8' : 'latin1');
  const colon = text.indexOf(':');
  if (colon === -1) throw new Refusal('unauthenticated', 'Basic authorization is base64 of name:password');
  return { username: text.slice(0, colon), password: text.slice(colon + 1) };
}

/** For WWW-Authenticate. A browser is not offered Basic, or it would ask for a password and then keep it. */
export function offeredSchemes({ headers }: HttpRequest): string {
  const isBrowser = headers['sec-fetch-site'] !== undefined;
  return isBrowser ? 'Bearer' : 'Basic realm="Deckhand", charset="UTF-8", Bearer';
}
