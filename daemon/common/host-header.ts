import { Refusal } from './errors.js';
import { phrase, quote } from './phrase.js';

/** Names the host of the fleet that is to serve a request. On an answer, it has the id of the one that did. */
export const HOST_HEADER = 'X-Deckhand-Host';

const HEADER_KEY = HOST_HEADER.toLowerCase();
const MAX_NAME_LENGTH = 200;

/** A machine's id or name. */
export type HostName = number | string;

/** Digits are an id. */
export function toHostName(text: string): HostName {
  return /^\d{1,15}$/.test(text) ? Number(text) : text;
}

export function hasHostHeader(headers: Readonly<Record<string, string | undefined>>): boolean {
  return headers[HEADER_KEY] !== undefined;
}

function decode(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    return '';
  }
}

export function readHostHeader(headers: Readonly<Record<string, string | undefined>>): HostName | undefined {
  const given = headers[HEADER_KEY];
  if (given === undefined) return undefined;
  const name = decode(given).trim();
  if (name !== '' && name.length <= MAX_NAME_LENGTH && !name.includes('\0')) return toHostName(name);
  throw new Refusal(
    'invalid',
    phrase`${HOST_HEADER} must be the id of a machine, or its name percent-encoded, not ${quote(given)}`,
    { extra: { field: HOST_HEADER } },
  );
}

/** What an id or a name in any case stands for. Of several, the exact name goes first, then a machine with a daemon. */
export function machinesCalled<
  Machine extends { readonly id: number; readonly name: string; readonly online: boolean | null },
>(machines: readonly Machine[], host: HostName): readonly Machine[] {
  if (typeof host === 'number') return machines.filter(({ id }) => id === host);
  const preferences = [({ name }: Machine) => name === host, ({ online }: Machine) => online !== null];
  return preferences.reduce(
    (left, isPreferred) => (left.some(isPreferred) ? left.filter(isPreferred) : left),
    machines.filter(({ name }) => name.toLowerCase() === host.toLowerCase()),
  );
}
