import type { VNode } from 'preact';
import { formatBytes, formatDuration } from '../../../../common/human.js';
import type { FileSystem } from '../../data/models.js';
import { useSession } from '../../data/hooks.js';
import type { Machine, MachineState } from '../../data/models.js';
import { Card, Facts } from '../../ui/layout.js';
import { Badge, Meter, NEARLY_FULL_PERCENT, Notice } from '../../ui/status.js';
import { Table } from '../../ui/table.js';
import { count } from '../../ui/text.js';
import { Age } from '../../ui/time.js';
import { History } from './history.js';
import { PoolPanels } from './pool-panels.js';

function Readings({ state }: { state: MachineState }): VNode {
  const { memory, load, cpu_percent, cpu_count, uptime_seconds, read_at } = state;
  const share = (used: number, total: number): string => `${formatBytes(used)} of ${formatBytes(total)}`;
  return (
    <Facts
      facts={{
        Load: load.map((each) => each.toFixed(2)).join(' · '),
        CPU: `${Math.round(cpu_percent)}% of ${count(cpu_count, 'core')}`,
        Memory: share(memory.used_bytes, memory.total_bytes),
        Swap: memory.swap_total_bytes > 0 && share(memory.swap_used_bytes, memory.swap_total_bytes),
        Uptime: formatDuration(uptime_seconds),
        Read: <Age time={read_at} />,
      }}
    />
  );
}

/** ZFS datasets share the space of their pool, so only those near a limit are listed. */
function FileSystems({ all }: { all: readonly FileSystem[] }): VNode {
  return (
    <Table
      label="File systems"
      rows={all.filter(
        ({ type, used_percent }) => !type.endsWith('zfs') || used_percent > NEARLY_FULL_PERCENT,
      )}
      keyOf={({ mount }) => mount}
      columns={[
        {
          title: 'File system',
          kind: 'main',
          cell: ({ mount, type }) => [mount, ' ', <small>{type}</small>],
        },
        {
          title: 'Used',
          cell: ({ mount, used_percent }) => (
            <div class="gauge">
              <Meter label={`Capacity of ${mount}`} percent={used_percent} />
              {Math.round(used_percent)}%
            </div>
          ),
        },
        { title: 'Free', kind: 'number', cell: (each) => formatBytes(Math.max(0, each.available_bytes)) },
        { title: 'Size', kind: 'number', cell: (each) => formatBytes(each.size_bytes) },
      ]}
    />
  );
}

export function Presence({ machine }: { machine: Machine }): VNode {
  if (machine.online === null) return <Badge tone="plain">No daemon</Badge>;
  if (machine.online) return <Badge tone="good">Online</Badge>;
  return (
    <Badge tone="bad">
      Offline, last heard <Age time={machine.silent_since} />
    </Badge>
  );
}

/** Without `machine` while the database is down, and without `state` for a machine that has never reported. */
export function MachineCard({ machine, state }: { machine?: Machine; state?: MachineState }): VNode {
  const isHome = useSession().homeId === (machine ?? state)?.id;
  const isOffline = !isHome && machine?.online !== true;
  const title = (
    <>
      {machine?.name ?? state?.hostname} {machine && <Presence machine={machine} />}
    </>
  );
  return (
    <Card title={title}>
      {machine?.description && <p class="muted">{machine.description}</p>}
      {state ? (
        <>
          <Readings state={state} />
          <h3>Pools</h3>
          <PoolPanels state={state} isOffline={isOffline} />
          {machine && <History machineId={state.id} cores={state.cpu_count} />}
          {state.file_systems_error && (
            <Notice tone="warn">Some file systems could not be read: {state.file_systems_error}</Notice>
          )}
          <FileSystems all={state.file_systems} />
        </>
      ) : (
        !isHome && <p class="muted">No readings. A daemon that shares this database reports its host here.</p>
      )}
    </Card>
  );
}
