import type { VNode } from 'preact';
import type { NetworkInterface } from '../../../library/api-types.js';
import { useQuery } from '../../data/hooks.js';
import { Card } from '../../ui/layout.js';
import { Badge, When } from '../../ui/status.js';
import { Table } from '../../ui/table.js';

function linkOf({ is_up, has_carrier }: NetworkInterface): VNode {
  if (!is_up) return <Badge tone="plain">Down</Badge>;
  return has_carrier === false ? <Badge tone="warn">No carrier</Badge> : <Badge tone="good">Up</Badge>;
}

function codeLines(texts: readonly string[]): VNode[] | string {
  if (texts.length === 0) return '–';
  return texts.map((text) => (
    <div key={text}>
      <code>{text}</code>
    </div>
  ));
}

export function Network(): VNode {
  const loaded = useQuery('/api/network/', { everySeconds: 30 });
  return (
    <Card>
      <When loaded={loaded}>
        {(all) => (
          <Table
            label="Network interfaces"
            rows={Object.values(all)}
            keyOf={({ name }) => name}
            columns={[
              {
                title: 'Interface',
                kind: 'main',
                cell: ({ name, description, wireless }) => [
                  <strong>{name}</strong>,
                  ' ',
                  <small>{[description, wireless?.ssid].filter(Boolean).join(', ')}</small>,
                ],
              },
              { title: 'Link', cell: linkOf },
              {
                title: 'Addresses',
                cell: ({ addresses, settings }) => [
                  codeLines(addresses.map(({ address, prefix }) => `${address}/${prefix}`)),
                  settings.dhcp && <small> DHCP</small>,
                ],
              },
              { title: 'Gateway', cell: ({ gateways }) => codeLines(gateways) },
              { title: 'MAC', cell: ({ mac }) => codeLines(mac ? [mac] : []) },
              { title: 'MTU', kind: 'number', cell: ({ mtu }) => mtu },
            ]}
          />
        )}
      </When>
    </Card>
  );
}
