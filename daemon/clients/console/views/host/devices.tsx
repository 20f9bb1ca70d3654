import type { VNode } from 'preact';
import { useQuery } from '../../data/hooks.js';
import { Card } from '../../ui/layout.js';
import { Empty, When } from '../../ui/status.js';
import { Table } from '../../ui/table.js';
import { sortedBy } from '../../ui/text.js';

export function Devices(): VNode {
  const loaded = useQuery('/api/devices/');
  return (
    <Card>
      <When loaded={loaded}>
        {(all) => (
          <Table
            label="PCI devices"
            rows={sortedBy(Object.values(all), (each) => `${each.class} ${each.name}`)}
            keyOf={({ address }) => address}
            empty={<Empty icon="host" title="This host has no PCI device" />}
            columns={[
              {
                title: 'Device',
                kind: 'main',
                cell: ({ vendor, device }) => [device, ' ', <small>{vendor}</small>],
              },
              { title: 'Class', cell: (each) => [each.class, ' ', <small>{each.subclass}</small>] },
              {
                title: 'Driver',
                cell: ({ name }) => (/^none\d+$/.test(name) ? <span class="muted">None</span> : name),
              },
              { title: 'Address', cell: ({ address }) => <code>{address}</code> },
            ]}
          />
        )}
      </When>
    </Card>
  );
}
