import { BlockList, isIP, isIPv6 } from 'node:net';
import { normalizeAddress } from '../../platform/net/address.js';
import type { HttpRequest, Peer, Site } from '../../platform/net/types.js';

const MAX_HOPS = 20;

const familyOf = (address: string): 'ipv4' | 'ipv6' => (isIPv6(address) ? 'ipv6' : 'ipv4');

/** Some proxies add the port, as in `192.0.2.7:4711` and `[2001:db8::7]:4711`. */
function readHop(text: string): string | undefined {
  const address = text
    .trim()
    .replace(/^\[(.*)\](?::\d+)?$|^([\d.]+):\d+$/, '$1$2')
    .replace(/%.*/, '');
  return isIP(address) === 0 ? undefined : normalizeAddress(address);
}

/** The addresses and networks of TRUSTED_PROXIES. */
export class TrustedProxies {
  readonly #networks = new BlockList();

  constructor(readonly entries: readonly string[]) {
    for (const entry of entries) {
      const [address = '', bits] = entry.split('/');
      if (bits === undefined) this.#networks.addAddress(address, familyOf(address));
      else this.#networks.addSubnet(address, Number(bits), familyOf(address));
    }
  }

  includes(address: string): boolean {
    return isIP(address) !== 0 && this.#networks.check(address, familyOf(address));
  }

  /** Each proxy appends whom it heard from, so the list is true from its end back to the first stranger. */
  clientOf(proxy: string, forwardedFor = ''): string {
    let client = proxy;
    for (const hop of forwardedFor.split(',').slice(-MAX_HOPS).reverse()) {
      const address = this.includes(client) ? readHop(hop) : undefined;
      if (address === undefined) break;
      client = address;
    }
    return client;
  }
}

/** Shows every server the client behind a trusted proxy as the peer of a request or a socket. */
export function behindProxies(site: Site, settings: { readonly TRUSTED_PROXIES: readonly string[] }): Site {
  let proxies = new TrustedProxies([]);

  const forwarded = (request: HttpRequest): HttpRequest => {
    if (settings.TRUSTED_PROXIES.length === 0) return request;
    if (proxies.entries !== settings.TRUSTED_PROXIES) proxies = new TrustedProxies(settings.TRUSTED_PROXIES);
    const { method, path, query, queryText, headers, peer: direct } = request;
    if (!proxies.includes(direct.address)) return request;
    const peer: Peer = {
      address: proxies.clientOf(direct.address, headers['x-forwarded-for']),
      proxy: direct.address,
      isConnected: () => direct.isConnected(),
    };
    return { method, path, query, queryText, headers, peer, body: (limit) => request.body(limit) };
  };

  return {
    request: (request) => site.request(forwarded(request)),
    upgrade(direct) {
      const request = forwarded(direct);
      if (request === direct) return site.upgrade(direct);
      const { peer } = request;
      return Promise.resolve(site.upgrade(request)).then((outcome) =>
        typeof outcome === 'function' ? (socket) => outcome(Object.assign(socket, { peer })) : outcome,
      );
    },
  };
}
