import type { VNode } from 'preact';
import { useCell } from '../../data/cell.js';
import { route } from '../../data/route.js';
import { TabbedPage } from '../../ui/layout.js';
import { DiskPage } from './disk-page.js';
import { Disks } from './disks.js';
import { PoolPage } from './pool-page.js';
import { Pools } from './pools.js';

function decoded(segment: string): string {
  try {
    return decodeURIComponent(segment);
  } catch {
    return segment;
  }
}

export function Storage(): VNode {
  const [, tab, name] = useCell(route).path;
  if (name !== undefined && tab === 'pools') return <PoolPage key={name} name={decoded(name)} />;
  if (name !== undefined && tab === 'disks') return <DiskPage key={name} id={decoded(name)} />;
  return (
    <TabbedPage
      title="Storage"
      tabs={[
        { name: 'pools', label: 'Pools', View: Pools },
        { name: 'disks', label: 'Disks', View: Disks },
      ]}
    />
  );
}
