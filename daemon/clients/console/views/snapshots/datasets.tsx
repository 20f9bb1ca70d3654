import type { VNode } from 'preact';
import { formatBytes } from '../../../../common/human.js';
import { useCell } from '../../data/cell.js';
import { useQuery } from '../../data/hooks.js';
import type { Dataset } from '../../data/models.js';
import { withQuery } from '../../data/query-string.js';
import { route, setQuery } from '../../data/route.js';
import { SearchBox } from '../../ui/fields.js';
import { Card } from '../../ui/layout.js';
import { Badge, Empty, When } from '../../ui/status.js';
import { type Column, Table } from '../../ui/table.js';
import { matches } from '../../ui/text.js';
import { FileBrowser } from './file-browser.js';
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
  { title: 'Used', kind: 'number', cell: (dataset) => formatBytes(dataset.used_bytes) },
  { title: 'By snapshots', kind: 'number', cell: (dataset) => formatBytes(dataset.used_by_snapshots_bytes) },
  { title: 'Available', kind: 'number', cell: (dataset) => formatBytes(dataset.available_bytes) },
];

function DatasetList({ search }: { search: string }): VNode {
  const loaded = useQuery('/api/datasets/', {
    staleOn: ['life-preserver', 'system-state'],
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
            columns={COLUMNS}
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
