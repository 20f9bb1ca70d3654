import { once } from 'node:events';
import { type AddressInfo, createServer, isIPv4 } from 'node:net';
import { errorCode, errorMessage, SetupError } from '../../common/errors.js';
import type { Settings } from '../config/schema.js';
import { formatHostPort } from './address.js';
import type { Endpoint, Server } from './types.js';

const CAUSES: Readonly<Record<string, string>> = {
  EADDRINUSE: 'another program has that port',
  EACCES: 'only root may use that port',
  EADDRNOTAVAIL: 'this host does not have that address',
  EAFNOSUPPORT: 'this host has no IPv6',
};

/** A wildcard already covers the other addresses, and binding both would fail. */
function withoutOverlap(addresses: readonly string[]): readonly string[] {
  if (addresses.includes('::')) return ['::'];
  return addresses.includes('0.0.0.0')
    ? ['0.0.0.0', ...addresses.filter((address) => !isIPv4(address))]
    : addresses;
}

/** Binds a port and lets it go again. Resolves to its number. */
export async function probePort({ address, port }: Endpoint): Promise<number> {
  const probe = createServer((connection) => connection.destroy());
  await once(probe.listen({ host: address, port }), 'listening');
  const bound = (probe.address() as AddressInfo).port;
  await once(probe.close(), 'close');
  return bound;
}

/** Binds each port on each address, and returns what was bound, the main port first. */
export async function listenOnAll(
  server: Pick<Server, 'listen'>,
  settings: Pick<Settings, 'LISTEN' | 'PORT' | 'PORT_REST'>,
): Promise<Endpoint[]> {
  const bound: Endpoint[] = [];
  for (const name of ['PORT', 'PORT_REST'] as const) {
    let port = settings[name];
    if (port === 'off') continue;
    for (const address of withoutOverlap(settings.LISTEN)) {
      try {
        port = await server.listen({ address, port });
      } catch (cause) {
        const reason = CAUSES[errorCode(cause) ?? ''] ?? errorMessage(cause);
        throw new SetupError(`Cannot listen on ${formatHostPort(address, port)} (${name}): ${reason}`, {
          cause,
        });
      }
      bound.push({ address, port });
    }
  }
  return bound;
}

/** The URL by which a program on this host reaches an endpoint. */
export function localUrl({ address, port }: Endpoint): string {
  return `https://${formatHostPort(address === '0.0.0.0' || address === '::' ? '127.0.0.1' : address, port)}`;
}
