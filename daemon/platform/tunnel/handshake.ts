import { constants } from 'node:crypto';
import type { Duplex } from 'node:stream';
import { type SecureContext, TLSSocket, connect, createSecureContext } from 'node:tls';
import type { Identity } from './identity.js';
import { requirePin } from './pin.js';

const HANDSHAKE_TIMEOUT_MS = 20_000;

/** Without tickets no session is resumed: each stream proves both keys afresh. */
export function tunnelContext({ tunnel }: Identity): SecureContext {
  return createSecureContext({ ...tunnel, minVersion: 'TLSv1.3', secureOptions: constants.SSL_OP_NO_TICKET });
}

function shakeHands(socket: TLSSocket, doneEvent: 'secure' | 'secureConnect'): Promise<void> {
  socket.allowHalfOpen = false;
  return new Promise((resolve, reject) => {
    const fail = (error: Error): void => {
      clearTimeout(timer);
      socket.destroy();
      reject(error);
    };
    const timer = setTimeout(() => fail(new Error('The handshake timed out')), HANDSHAKE_TIMEOUT_MS);
    const failAsClosed = (): void => fail(new Error('The other end left during the handshake'));
    // The error listener stays: after a forged record the stream must end, whoever holds it by then.
    socket.on('error', fail).once('end', failAsClosed).once('close', failAsClosed);
    socket.once(doneEvent, () => {
      clearTimeout(timer);
      socket.off('end', failAsClosed).off('close', failAsClosed);
      resolve();
    });
  });
}

/** Resolves once the server has proved that it holds the key of the pinned certificate. */
export async function secureAsClient(
  stream: Duplex,
  secureContext: SecureContext,
  pin: string,
): Promise<TLSSocket> {
  const socket = connect({ socket: stream, secureContext, rejectUnauthorized: false });
  await shakeHands(socket, 'secureConnect');
  return requirePin(socket, pin, 'The server');
}

/** Resolves once the client has proved the key of its certificate, if it showed one. The caller judges that key. */
export async function secureAsServer(stream: Duplex, secureContext: SecureContext): Promise<TLSSocket> {
  const options = { isServer: true, secureContext, requestCert: true, rejectUnauthorized: false };
  const socket = new TLSSocket(stream, options);
  await shakeHands(socket, 'secure');
  return socket;
}
