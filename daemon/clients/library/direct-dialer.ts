import { once } from 'node:events';
import { isIP } from 'node:net';
import { connect, type TLSSocket } from 'node:tls';
import { publicKeyPin } from '../../platform/net/pin.js';
import { hasUnclearLogin, mayHoldPassword } from '../../common/url-login.js';
import { UntrustedServer } from './errors.js';
import type { Dialer } from './node-transport.js';

const DEFAULT_PORT = 12_150;
const CONNECT_TIMEOUT_MS = 15_000;

/** Takes `host`, `host:port` or an https or wss URL. */
export function daemonUrl(address: string): URL {
  const text = address.includes('://') ? address : `https://${address}`;
  const url = URL.canParse(text) ? new URL(text) : undefined;
  if (url === undefined || hasUnclearLogin(text) || !['https:', 'wss:'].includes(url.protocol)) {
    const shown = mayHoldPassword(address) ? 'one with a password' : JSON.stringify(address);
    throw new Error(`Expected an address such as https://host:12150, not ${shown}`);
  }
  // URL drops a written :443.
  if (url.port === '' && !/:443\/?$/.test(text)) url.port = String(DEFAULT_PORT);
  return url;
}

function checkTrust(socket: TLSSocket, url: URL, pin: string | undefined): void {
  const certificate = socket.getPeerX509Certificate();
  const shown = certificate && publicKeyPin(certificate);
  if (pin === undefined ? socket.authorized : shown === pin) return;
  throw new UntrustedServer(
    pin === undefined
      ? `No known CA vouches for ${url.host} (${String(socket.authorizationError)}). Pin its certificate: deckhand status shows the pin on that host`
      : `${url.host} shows a certificate with the pin ${shown}, not the expected ${pin}`,
  );
}

/** Trusts the certificate with that pin, or without a pin the system's CAs. */
export function createDirectDialer(url: URL, pin: string | undefined): Dialer {
  const host = url.hostname.replace(/^\[(.*)\]$/, '$1');
  const options = {
    host,
    port: Number(url.port || 443),
    servername: isIP(host) ? undefined : host,
    noDelay: true,
  };
  return {
    async dial() {
      // Trust is checked below, before a byte is sent.
      const socket = connect({ ...options, rejectUnauthorized: false });
      const timer = setTimeout(() => socket.destroy(new Error('no answer in time')), CONNECT_TIMEOUT_MS);
      try {
        await once(socket, 'secureConnect');
        checkTrust(socket, url, pin);
        return socket;
      } catch (cause) {
        socket.destroy();
        if (cause instanceof UntrustedServer) throw cause;
        const { message, code } = cause as NodeJS.ErrnoException;
        throw new Error(`Cannot reach ${url.host}: ${message || code}`, { cause });
      } finally {
        clearTimeout(timer);
      }
    },
  };
}
