import type { ComponentChildren, VNode } from 'preact';
import { useLayoutEffect } from 'preact/hooks';
import { useSession } from '../data/hooks.js';
import { setQuery } from '../data/route.js';

/** For the page of something that belongs to one host, to which any link may lead: it picks that host. */
export function OnOwnHost({
  of,
  children,
}: {
  of: { machine_id: number };
  children: ComponentChildren;
}): VNode {
  const isPicked = useSession().machineId === of.machine_id;
  useLayoutEffect(() => void (isPicked || setQuery({ host: of.machine_id })), [isPicked]);
  return isPicked ? <>{children}</> : <p class="loading">Loading…</p>;
}
