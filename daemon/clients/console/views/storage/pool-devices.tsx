import type { VNode } from 'preact';
import { useSession } from '../../data/hooks.js';
import type { DiskIdentity, Pool, PoolDevice, PoolRepair } from '../../data/models.js';
import { Button } from '../../ui/button.js';
import { openDialog } from '../../ui/dialog.js';
import { confirmFirst } from '../../ui/form.js';
import { Badge } from '../../ui/status.js';
import { Table } from '../../ui/table.js';
import { errorsOf, toneOfState } from '../overview/pool.js';
import { diskHref } from './links.js';
import { ReplaceDialog } from './replace-dialog.js';

type Member = PoolRepair['devices'][number];

interface Row {
  readonly device: PoolDevice;
  /** The groups that it is in, such as `mirror-0`. */
  readonly place: string;
  readonly member: Member | undefined;
}

function rowsOf({ devices }: Pool, members: readonly Member[]): Row[] {
  const groups: string[] = [];
  const rows: Row[] = [];
  for (const device of devices) {
    groups.length = Math.min(groups.length, device.depth);
    const place = [...(device.role === 'data' ? [] : [device.role]), ...groups].join(' › ');
    const member = members[rows.length];
    if (device.leaf) rows.push({ device, place, member: member?.name === device.name ? member : undefined });
    groups.push(device.name);
  }
  return rows;
}

function DiskCell({ disk }: { disk: DiskIdentity | null | undefined }): VNode {
  if (!disk) return <span class="muted">Not known</span>;
  const notes = [
    disk.model,
    disk.slot && `slot ${disk.slot}`,
    disk.missing_since !== null && 'not seen by the host',
  ];
  return (
    <>
      <a href={diskHref(disk.id)}>{disk.serial || disk.id}</a>{' '}
      <small>{notes.filter(Boolean).join(', ')}</small>
    </>
  );
}

function DeviceActions({ pool, row: { device, member } }: { pool: string; row: Row }): VNode | null {
  const { client } = useSession();
  if (member === undefined) return null;
  const [{ name }, { obstacles }] = [device, member];
  const change = (action: 'online' | 'offline' | 'detach'): Promise<unknown> =>
    client.api('POST', `/api/pools/${encodeURIComponent(pool)}/${action}`, { device: name });
  const offline = (): void =>
    confirmFirst({
      title: `Take ${name} offline?`,
      text: 'The pool stays in use with less redundancy until the disk is back or replaced.',
      verb: 'Take offline',
      act: () => change('offline'),
    });
  const detach = (): void =>
    confirmFirst({
      title: `Detach ${name}?`,
      text: 'It leaves the mirror for good. Its copy of the data cannot be imported afterwards.',
      verb: 'Detach',
      act: () => change('detach'),
    });
  const hasFailed = toneOfState(device.state) === 'bad';
  return (
    <>
      {obstacles.replace === null && (
        <Button
          look={hasFailed ? 'primary' : undefined}
          label={`Replace ${name}`}
          onClick={() => openDialog(<ReplaceDialog pool={pool} device={name} />)}
        >
          Replace
        </Button>
      )}
      {obstacles.online === null && (
        <Button label={`Bring online ${name}`} onClick={() => change('online')}>
          Bring online
        </Button>
      )}
      {obstacles.offline === null && (
        <Button look="quiet" label={`Take offline ${name}`} onClick={offline}>
          Take offline
        </Button>
      )}
      {obstacles.detach === null && (
        <Button look="quiet" label={`Detach ${name}`} onClick={detach}>
          Detach
        </Button>
      )}
    </>
  );
}

export function Devices({ pool, members }: { pool: Pool; members: readonly Member[] }): VNode {
  const { can } = useSession();
  return (
    <Table
      label="Disks of the pool"
      rows={rowsOf(pool, members)}
      keyOf={({ device, place }) => `${place} ${device.name}`}
      empty={<p class="muted">ZFS shows no devices of this pool.</p>}
      columns={[
        {
          title: 'Device',
          kind: 'main',
          cell: ({ device, place }) => [device.name, ' ', <small>{place}</small>],
        },
        { title: 'Disk', cell: ({ member }) => <DiskCell disk={member?.disk} /> },
        {
          title: 'State',
          cell: ({ device }) => [
            <Badge tone={toneOfState(device.state)}>{device.state}</Badge>,
            ' ',
            <small>{[...errorsOf(device), device.note].filter(Boolean).join(', ')}</small>,
          ],
        },
        can('admin') &&
          !pool.read_only && {
            title: 'Actions',
            kind: 'actions',
            cell: (row) => <DeviceActions pool={pool.name} row={row} />,
          },
      ]}
    />
  );
}
