import { once } from 'node:events';
import { type IncomingMessage, request as requestHttp, STATUS_CODES } from 'node:http';
import { request as requestHttps } from 'node:https';
import { isIP } from 'node:net';
import { connect, type TLSSocket } from 'node:tls';
import { errorCode, errorMessage } from '../../common/errors.js';
import { UntrustedServer } from '../../common/untrusted-server.js';
import { hostAndPort } from '../../platform/tunnel/address.js';
import { requirePin } from '../../platform/tunnel/pin.js';

const MAX_BODY_CHARACTERS = 1000;
/** Healthchecks answers a ping that it drops with a 200. */
const DROPPED = /^OK \((not found|rate limited)\)/;
const UNTRUSTED = /SELF_SIGNED|UNABLE_TO_(GET_ISSUER|VERIFY_LEAF)/;

/** The pin is checked before the URL is sent. */
async function connectPinned(url: URL, pin: string, signal: AbortSignal): Promise<TLSSocket> {
  const { host, port } = hostAndPort(url.href);
  const socket = connect({
    host,
    port,
    servername: isIP(host) ? undefined : host,
    rejectUnauthorized: false,
  });
  await once(socket, 'secureConnect', { signal }).catch((error: unknown) => {
    socket.destroy();
    throw error;
  });
  return requirePin(socket, pin, 'it');
}

async function readStart(response: IncomingMessage): Promise<string> {
  let body = '';
  for await (const piece of response.setEncoding('utf8') as AsyncIterable<string>)
    if ((body += piece).length > MAX_BODY_CHARACTERS) break;
  return body;
}

async function get(url: URL, pin: string, signal: AbortSignal): Promise<{ status: number; body: string }> {
  const socket = pin === '' ? undefined : await connectPinned(url, pin, signal);
  const request = (url.protocol === 'https:' ? requestHttps : requestHttp)(url, {
    headers: { 'user-agent': 'Deckhand' },
    signal,
    ...(socket ? { createConnection: () => socket } : { agent: false }),
  });
  request.on('error', () => undefined).end();
  const [response] = (await once(request, 'response')) as [IncomingMessage];
  return { status: response.statusCode ?? 0, body: await readStart(response) };
}

/**
 * One GET of the URL as it is, which every version of Healthchecks and Uptime Kuma takes. Resolves to what went
 * wrong, if anything. That never quotes the URL or the answer, since the URL is a secret.
 */
export async function sendHeartbeat(url: URL, pin: string, timeoutMs: number): Promise<string | undefined> {
  if (pin !== '' && url.protocol !== 'https:') return 'HEARTBEAT_PIN needs an https:// URL';
  const signal = AbortSignal.timeout(timeoutMs);
  try {
    const { status, body } = await get(url, pin, signal);
    if (status >= 300) return `HTTP ${status} ${STATUS_CODES[status] ?? ''}`.trim();
    return DROPPED.exec(body)?.[1];
  } catch (error) {
    if (signal.aborted) return `no answer in ${timeoutMs / 1000} s`;
    if (error instanceof UntrustedServer) return errorMessage(error);
    const code = errorCode(error) ?? 'connection failed';
    return UNTRUSTED.test(code) ? `${code}; set HEARTBEAT_PIN to trust this certificate` : code;
  }
}
