import { findConnectionOwner } from '../../../platform/host/connections/owner.js';
import type { Peer } from '../../../platform/net/types.js';
import { isLoopback } from '../lockout/networks.js';

/** Browsers always name the page. Other programs send no Origin, or the original client's. */
const PROGRAM_ORIGINS = [undefined, '', 'sysadm-client'];

export interface RelayedClient {
  readonly peer: Peer;
  readonly origin: string | undefined;
  /** Absent over REST. */
  readonly socket: { confirmAlive(): Promise<boolean> } | undefined;
}

/** The uid of the program on this host that is asking. Undefined for a web page, another host, or any doubt. */
export async function proveLocalUid({ peer, origin, socket }: RelayedClient): Promise<number | undefined> {
  if (peer.relay !== undefined || !isLoopback(peer.address) || !PROGRAM_ORIGINS.includes(origin))
    return undefined;
  if (socket === undefined && peer.port === undefined) return undefined;
  const uid = await findConnectionOwner(peer);
  if (uid === undefined) return undefined;
  // A peer that has left is missing from the kernel's table, where another user's connection may stand instead.
  const isStillThere = socket === undefined ? peer.isConnected() : await socket.confirmAlive();
  return isStillThere ? uid : undefined;
}
