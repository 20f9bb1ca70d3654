import { isFiniteNumber } from '../../common/json.js';

export const BRIDGE_PORT = 12149;

/** The ids of the two questions that a bridge asks. Original programs recognize the answers by them. */
export const IDENTIFY_ID = 'sysadm_bridge_request_ident';
export const LIST_KEYS_ID = 'bridge_request_list_keys';

export type Role = 'server' | 'client';

/** A message between a peer and the bridge itself. */
export interface Envelope {
  readonly namespace: string;
  readonly name: string;
  readonly id: string | number;
  readonly args: unknown;
}

/** One field of a value that came from the wire, which may be anything. */
export function field(value: unknown, name: string): unknown {
  return typeof value === 'object' && value !== null ? (value as Record<string, unknown>)[name] : undefined;
}

export function stringsIn(value: unknown): string[] {
  return Array.isArray(value) ? value.filter((item) => typeof item === 'string') : [];
}

export function parseEnvelope(text: string): Envelope | undefined {
  let value: unknown;
  try {
    value = JSON.parse(text);
  } catch {
    return undefined;
  }
  const [namespace, name, id] = [field(value, 'namespace'), field(value, 'name'), field(value, 'id')];
  if (typeof namespace !== 'string' || typeof name !== 'string') return undefined;
  const args = field(value, 'args');
  return { namespace, name, id: typeof id === 'string' || isFiniteNumber(id) ? id : '', args };
}

export function renderEnvelope(namespace: string, name: string, id: Envelope['id'], args: unknown): string {
  return JSON.stringify({ id, namespace, name, args });
}

const MAX_PEER_ID_LENGTH = 64;

/** Splits `<peer id>\n<body>`. */
export function parseRelayed(text: string): { peerId: string; body: string } | undefined {
  const end = text.slice(0, MAX_PEER_ID_LENGTH + 1).indexOf('\n');
  return end > 0 ? { peerId: text.slice(0, end), body: text.slice(end + 1) } : undefined;
}

export function renderRelayed(peerId: string, body: string): string {
  return `${peerId}\n${body}`;
}
