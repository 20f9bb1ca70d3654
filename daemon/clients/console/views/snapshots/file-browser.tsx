import type { VNode } from 'preact';
import { formatBytes } from '../../../../common/human.js';
import { useQuery } from '../../data/hooks.js';
import type { FolderEntry } from '../../data/models.js';
import { withQuery } from '../../data/query-string.js';
import { hrefWith } from '../../data/route.js';
import { Button } from '../../ui/button.js';
import { openDialog } from '../../ui/dialog.js';
import { Card } from '../../ui/layout.js';
import { Badge, Empty, type Tone, When } from '../../ui/status.js';
import { type Column, Table } from '../../ui/table.js';
import { Age } from '../../ui/time.js';
import { FileActions, type FileInSnapshot, VersionsDialog } from './file-actions.js';

const CHANGES: Readonly<Record<FolderEntry['change'], readonly [Tone, string]>> = {
  same: ['plain', 'Unchanged'],
  changed: ['warn', 'Changed'],
  deleted: ['bad', 'Deleted'],
  added: ['good', 'New'],
  unknown: ['plain', 'Not compared'],
};

const folderLink = (path: string): string => hrefWith({ path, after: undefined });

function columnsOf({ dataset, snapshot, path }: FileInSnapshot): Column<FolderEntry>[] {
  const pathOf = (name: string): string => `${path.replace(/\/$/, '')}/${name}`;
  return [
    {
      title: 'Name',
      kind: 'main',
      cell: ({ name, type, change }) =>
        type !== 'folder' ? (
          name
        ) : change === 'added' ? (
          `${name}/`
        ) : (
          <a href={folderLink(pathOf(name))}>{name}/</a>
        ),
    },
    {
      title: 'Since then',
      cell: ({ change }) => <Badge tone={CHANGES[change][0]}>{CHANGES[change][1]}</Badge>,
    },
    { title: 'Modified', kind: 'number', cell: ({ modified }) => <Age time={modified} /> },
    {
      title: 'Size',
      kind: 'number',
      cell: ({ type, size_bytes: size }) => (type === 'file' ? formatBytes(size) : type),
    },
    {
      title: 'Actions',
      kind: 'actions',
      cell: ({ name, type, change }) =>
        change !== 'added' && (
          <>
            <FileActions file={{ dataset, snapshot, path: pathOf(name) }} isFile={type === 'file'} />
            <Button onClick={() => openDialog(<VersionsDialog dataset={dataset} path={pathOf(name)} />)}>
              Versions
            </Button>
          </>
        ),
    },
  ];
}

/** A folder as a snapshot has it, beside what has become of each entry. */
export function FileBrowser({ after, ...folder }: FileInSnapshot & { after: string | undefined }): VNode {
  const loaded = useQuery(withQuery('/api/snapshots/files', { ...folder, after }));
  const names = folder.path.split('/').filter(Boolean);
  return (
    <Card title={`Files in ${folder.dataset}@${folder.snapshot}`}>
      <nav class="filters" aria-label="Folders above">
        <a href={hrefWith({ snapshot: undefined, path: undefined, after: undefined })}>All snapshots</a>
        {['', ...names].map((name, depth) => (
          <a href={folderLink(`/${names.slice(0, depth).join('/')}`)}>{depth === 0 ? 'Top' : name}/</a>
        ))}
      </nav>
      <When loaded={loaded}>
        {({ entries, next }) => (
          <>
            <Table
              label="Files"
              rows={entries}
              keyOf={({ name }) => name}
              columns={columnsOf(folder)}
              empty={<Empty icon="snapshots" title="This folder is empty" />}
            />
            {next !== null && (
              <p>
                <a class="button" href={hrefWith({ after: next })}>
                  Next page
                </a>
              </p>
            )}
          </>
        )}
      </When>
    </Card>
  );
}
