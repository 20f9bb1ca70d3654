import type { VNode } from 'preact';
import { useModels, useSession } from '../data/hooks.js';
import { useHosts } from '../data/hosts.js';
import type { Machine } from '../data/models.js';
import { withQuery } from '../data/query-string.js';
import { go, route } from '../data/route.js';
import { Picker } from '../ui/fields.js';
import { sortedBy } from '../ui/text.js';
import { Presence } from '../views/overview/machine.js';

/** A job, a pool or a disk is not on another host, so the way leads to its list there. */
function pick(host: string): void {
  const { path, query } = route.value;
  const list = path.slice(0, 2).filter((segment) => !/^\d+$/.test(segment));
  const { status, search } = list.length === path.length && path[0] === 'jobs' ? query : {};
  go(withQuery(`#/${list.join('/')}`, { status, search, host }));
}

/** Above each view that is about one host. A single host has none. */
export function HostPicker(): VNode | null {
  const { machineId, homeId, isOfOneHost } = useSession();
  const hosts = useHosts();
  const { data: machines } = useModels('Machine');
  if (!isOfOneHost || (hosts.length < 2 && machineId === homeId)) return null;

  const picked = machines?.find(({ id }) => id === machineId);
  const labelOf = ({ id, name, online, archived }: Machine): string => {
    const hasTwin = hosts.some((other) => other.name === name && other.id !== id);
    const remarks = [hasTwin && `machine ${id}`, archived && 'archived', online === false && 'offline'];
    return remarks.some(Boolean) ? `${name} (${remarks.filter(Boolean).join(', ')})` : name;
  };
  const listed = sortedBy(hosts, ({ name }) => name).filter(
    ({ id, archived }) => !archived || id === machineId,
  );
  const choices = listed.map((host) => [String(host.id), labelOf(host)] as const);
  if (!listed.some(({ id }) => id === homeId)) choices.unshift([String(homeId), 'This host']);
  if (!choices.some(([id]) => id === String(machineId))) choices.unshift([String(machineId), 'Unknown host']);
  return (
    <div class="host-picker">
      <span aria-hidden="true">Host</span>
      <Picker label="Host" value={String(machineId)} choices={choices} onChange={pick} />
      {picked && <Presence machine={picked} />}
    </div>
  );
}
