import type { VNode } from 'preact';
import { formatBytes } from '../../../../common/human.js';
import { useCell } from '../../data/cell.js';
import { useQuery, useSession } from '../../data/hooks.js';
import type { Dataset } from '../../data/models.js';
import { withQuery } from '../../data/query-string.js';
import { route, setQuery } from '../../data/route.js';
import { Button } from '../../ui/button.js';
import { openDialog } from '../../ui/dialog.js';
import { SearchBox } from '../../ui/fields.js';
import { Card } from '../../ui/layout.js';
import { Badge, Empty, When } from '../../ui/status.js';
import { type Column, Table } from '../../ui/table.js';
import { matches } from '../../ui/text.js';
import { Age } from '../../ui/time.js';
import { FileBrowser } from './file-browser.js';
import { isUnprotected, ProtectDialog } from './protect.js';
import { SnapshotList } from './snapshot-list.js';

const COLUMNS: readonly Column<Dataset>[] = [
  {
    title: 'Dataset',
    kind: 'main',
    cell: ({ name, is_copy: isCopy }) => (
      <>
        <a href={withQuery('#/snapshots/datasets/snapshots', { dataset: name })}>{name}</a>{' '}
        {isCopy && <Badge tone="plain">Copy</Badge>}
      </>
    ),
  },
  {
    title: 'Protection',
    cell: (dataset) => (
      <>
        {isUnprotected(dataset) ? (
          <Badge tone="warn">Unprotected</Badge>
        ) : (
          !dataset.is_copy && <Badge tone="good">Scheduled</Badge>
        )}
        {dataset.copies.map(({ target, snapshot_at: time }) => (
          <small class="line">
            Copy at {target}: {time === null ? 'nothing yet' : <Age time={time} />}
          </small>
        ))}
      </>
    ),
  },
  { title: 'Used', kind: 'number', cell: (dataset) => formatBytes(dataset.used_bytes) },
  { title: 'By snapshots', kind: 'number', cell: (dataset) => formatBytes(dataset.used_by_snapshots_bytes) },
  { title: 'Available', kind: 'number', cell: (dataset) => formatBytes(dataset.available_bytes) },
];

const PROTECT: Column<Dataset> = {
  title: 'Actions',
  kind: 'actions',
  cell: (dataset) =>
    !dataset.is_copy &&
    (isUnprotected(dataset) || dataset.copies.length === 0) && (
      <Button onClick={() => openDialog(<ProtectDialog dataset={dataset.name} />)}>Protect</Button>
    ),
};

function DatasetList({ search }: { search: string }): VNode {
  const isAdmin = useSession().can('admin');
  const loaded = useQuery('/api/datasets/', {
    staleOn: ['life-preserver', 'system-state', 'SnapshotSchedule', 'ReplicationTask'],
  });
  return (
    <Card>
      <div class="filters">
        <SearchBox label="Search datasets" value={search} onChange={(text) => setQuery({ search: text })} />
      </div>
      <When loaded={loaded}>
        {({ datasets }) => (
          <Table
            label="Datasets"
            rows={datasets.filter(({ name }) => matches(search, name))}
            keyOf={({ name }) => name}
            columns={[...COLUMNS, isAdmin && PROTECT]}
            empty={
              <Empty icon="snapshots" title={search ? 'No dataset matches' : 'This host has no pools yet'} />
            }
          />
        )}
      </When>
    </Card>
  );
}

export function Datasets(): VNode {
  const { dataset, snapshot, path = '/', after, search = '' } = useCell(route).query;
  if (dataset && snapshot)
    return <FileBrowser dataset={dataset} snapshot={snapshot} path={path} after={after} />;
  return dataset ? <SnapshotList key={dataset} dataset={dataset} /> : <DatasetList search={search} />;
}
