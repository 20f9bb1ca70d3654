import type { TLSSocket } from 'node:tls';
import { UntrustedServer } from '../../common/untrusted-server.js';
import { Refusal } from '../../common/errors.js';
import { quote } from '../../common/phrase.js';
import { publicKeyPin } from '../net/pin.js';

export function checkPin(text: string): string {
  const [, digest] = /^(?:sha256\/\/)?([A-Za-z0-9+/]{43})=?$/.exec(text.trim()) ?? [];
  if (digest !== undefined) return `sha256//${digest}=`;
  throw new Refusal('invalid', `A pin is sha256// and 44 characters of base64, not ${quote(text)}`);
}

export function pinShownBy(socket: TLSSocket): string | undefined {
  const certificate = socket.getPeerX509Certificate();
  return certificate && publicKeyPin(certificate);
}

/** Destroys the socket and throws unless the other end has the pinned key. */
export function requirePin(socket: TLSSocket, pinned: string, who: string): TLSSocket {
  try {
    const shown = pinShownBy(socket) ?? 'no certificate';
    if (shown !== pinned) throw new UntrustedServer(`${who} showed ${shown}, not the pinned ${pinned}`);
    return socket;
  } catch (error) {
    socket.destroy();
    throw error;
  }
}
