import type { VNode } from 'preact';
import { useModels, useSession } from '../../data/hooks.js';
import { TabbedPage } from '../../ui/layout.js';
import { Notice } from '../../ui/status.js';
import { Datasets } from './datasets.js';
import { Replications } from './replications.js';
import { Schedules } from './schedules.js';
import { Scrubs } from './scrubs.js';

export function Snapshots(): VNode {
  const { machineId } = useSession();
  const lacksZfs = useModels('MachineState').data?.find(({ id }) => id === machineId)?.zfs === 'absent';
  return (
    <TabbedPage
      title="Snapshots and replication"
      notice={
        lacksZfs && (
          <Notice tone="plain">This host has no ZFS, so it has nothing to snapshot or replicate.</Notice>
        )
      }
      tabs={[
        { name: 'schedules', label: 'Schedules', View: Schedules },
        { name: 'replication', label: 'Replication', View: Replications },
        { name: 'scrubs', label: 'Scrubs', View: Scrubs },
        !lacksZfs && { name: 'datasets', label: 'Datasets', View: Datasets },
      ]}
    />
  );
}
