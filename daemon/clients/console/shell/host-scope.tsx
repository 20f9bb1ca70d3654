import type { ComponentChildren, VNode } from 'preact';
import { useEffect, useMemo } from 'preact/hooks';
import { useCell } from '../data/cell.js';
import { SessionContext } from '../data/hooks.js';
import { isHostView } from '../data/hosts.js';
import { route } from '../data/route.js';
import type { Session } from '../data/session.js';

/** An address that names no machine's id must not fall back to this host. */
const NO_MACHINE = -1;

/** Gives a host's views, and the dialogs that they open, a session whose requests go to the host in the address. */
export function HostScope({ session, children }: { session: Session; children: ComponentChildren }): VNode {
  const current = useCell(route);
  const isOfOneHost = isHostView(current);
  const { host = String(session.homeId) } = isOfOneHost ? current.query : {};
  const machineId = /^[1-9]\d{0,14}$/.test(host) ? Number(host) : NO_MACHINE;
  const client = useMemo(
    () => (machineId === session.homeId ? session.client : session.client.on(machineId)),
    [session.client, machineId],
  );
  const scoped = useMemo(
    () => ({ ...session, client, machineId, isOfOneHost }),
    [session, client, isOfOneHost],
  );
  useEffect(() => (client === session.client ? undefined : session.live.follow(client)), [client]);
  return <SessionContext.Provider value={scoped}>{children}</SessionContext.Provider>;
}
