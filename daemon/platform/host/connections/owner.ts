import { readProcNet } from './proc-net.js';
import { readSockstat } from './sockstat.js';
import type { ConnectionEnd } from './types.js';

interface PeerAddress {
  readonly address: string;
  readonly port?: number;
  readonly localPort?: number;
}

/** The uid at the other end of a loopback connection, as the kernel tells it. Undefined when in doubt. */
export async function findConnectionOwner(peer: PeerAddress): Promise<number | undefined> {
  if (peer.localPort === undefined) return undefined;
  if (process.platform === 'linux') return soleOwner(await readProcNet(peer.localPort), peer);
  if (process.platform === 'freebsd') return soleOwner(await readSockstat(peer.localPort), peer);
  return undefined;
}

/**
 * Starts from our own ends that could be this peer's (without its port, all from its address), and wants one uid
 * across from each. Starting from the clients' ends would overlook one that sent its request and closed.
 */
export function soleOwner(ends: readonly ConnectionEnd[], peer: PeerAddress): number | undefined {
  const holders = new Map<string, number[]>();
  for (const { local, remote, uid } of ends) {
    const pair = JSON.stringify([local, remote]);
    holders.set(pair, [...(holders.get(pair) ?? []), uid]);
  }
  const owners = new Set(
    ends
      .filter(({ local, remote }) => local.port === peer.localPort && remote.address === peer.address)
      .filter(({ remote }) => peer.port === undefined || remote.port === peer.port)
      .flatMap(({ local, remote }) => holders.get(JSON.stringify([remote, local])) ?? [undefined]),
  );
  const [owner] = owners;
  return owners.size === 1 ? owner : undefined;
}
