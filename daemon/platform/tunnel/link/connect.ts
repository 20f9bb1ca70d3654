import { once } from 'node:events';
import { isIP } from 'node:net';
import { type TLSSocket, connect } from 'node:tls';
import { errorMessage } from '../../../common/errors.js';
import { hostAndPort } from '../address.js';
import { pinShownBy, requirePin } from '../pin.js';

const CONNECT_TIMEOUT_MS = 20_000;

async function connectUnchecked(url: string, signal?: AbortSignal): Promise<TLSSocket> {
  const { host, port } = hostAndPort(url);
  // The pin takes the place of a certificate authority.
  const socket = connect({
    host,
    port,
    servername: isIP(host) ? undefined : host,
    rejectUnauthorized: false,
  });
  const timer = setTimeout(() => {
    socket.destroy(new Error(`no answer within ${CONNECT_TIMEOUT_MS / 1000} s`));
  }, CONNECT_TIMEOUT_MS);
  try {
    await once(socket, 'secureConnect', { signal });
    return socket.setNoDelay();
  } catch (error) {
    socket.destroy();
    // Node leaves the message empty when it has tried several addresses of one name.
    const reason = errorMessage(error instanceof AggregateError ? error.errors[0] : error);
    throw new Error(`Cannot reach the bridge ${url}: ${reason}`, { cause: error });
  } finally {
    clearTimeout(timer);
  }
}

/** Opens TLS to a bridge, and checks its certificate before a byte is sent. */
export async function connectPinned(url: string, pin: string, signal?: AbortSignal): Promise<TLSSocket> {
  return requirePin(await connectUnchecked(url, signal), pin, `The bridge ${url}`);
}

/** The pin of whatever answers at this address now. */
export async function fetchPin(url: string): Promise<string> {
  const socket = await connectUnchecked(url);
  const pin = pinShownBy(socket);
  socket.destroy();
  if (pin === undefined) throw new Error(`${url} showed no certificate`);
  return pin;
}
