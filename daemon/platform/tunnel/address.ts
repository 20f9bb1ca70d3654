import { Refusal } from '../../common/errors.js';
import { quote } from '../../common/phrase.js';
import { BRIDGE_PORT } from './protocol.js';

/** Reads `host`, `host:port` or `wss://host:port`, and gives the last form. */
export function bridgeUrl(text: string): string {
  const written = text.includes('://') ? text : `wss://${text}`;
  const url = URL.canParse(written) ? new URL(written) : undefined;
  if (url?.protocol !== 'wss:' || url.href !== `${url.origin}/`) {
    // Not quoted where it may hold a password.
    const given = text.includes('@') ? 'an address with a user name' : quote(text);
    throw new Refusal('invalid', `A bridge's address is host, host:port or wss://host:port, not ${given}`);
  }
  // URL drops a written 443, the default of its scheme.
  const port = url.port || (/:443\/?$/.test(written) ? 443 : BRIDGE_PORT);
  return `wss://${url.hostname}:${port}`;
}

export function hostAndPort(url: string): { host: string; port: number } {
  const { hostname, port } = new URL(url);
  return { host: hostname.replace(/^\[|\]$/g, ''), port: Number(port || 443) };
}
