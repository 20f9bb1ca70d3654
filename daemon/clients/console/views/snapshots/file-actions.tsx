import type { VNode } from 'preact';
import { formatBytes } from '../../../../common/human.js';
import { readFileVersions } from '../../../library/file-versions.js';
import { saveResponse } from '../../data/download.js';
import { useQuery, useSession } from '../../data/hooks.js';
import { go } from '../../data/route.js';
import { Button } from '../../ui/button.js';
import { Dialog, openDialog } from '../../ui/dialog.js';
import { CheckField, TextField } from '../../ui/fields.js';
import { type Entries, FormDialog } from '../../ui/form.js';
import { Badge, When } from '../../ui/status.js';
import { Table } from '../../ui/table.js';
import { Age } from '../../ui/time.js';

/** The path is from the dataset's top. */
export interface FileInSnapshot {
  readonly dataset: string;
  readonly snapshot: string;
  readonly path: string;
}

function RestoreDialog({ file }: { file: FileInSnapshot }): VNode {
  const { client } = useSession();
  const restore = async (entries: Entries): Promise<void> => {
    const choices = { to: entries.exact('to') || undefined, overwrite: entries.isChecked('overwrite') };
    const job = await client.api('POST', '/api/snapshots/restore', { ...file, ...choices });
    go(`#/jobs/${job.id}`);
  };
  return (
    <FormDialog title={`Restore ${file.path}`} submit="Restore" onSubmit={restore}>
      <p>
        From {file.dataset}@{file.snapshot}, with its owner, mode and times.
      </p>
      <TextField
        label="To another path"
        name="to"
        hint="Optional: the full path that it gets. Otherwise it goes back to its own place."
      />
      <CheckField label="Replace a file that is there, or rename a folder that is there" name="overwrite" />
    </FormDialog>
  );
}

export function FileActions({ file, isFile }: { file: FileInSnapshot; isFile: boolean }): VNode {
  const { client } = useSession();
  const download = async (): Promise<void> => {
    const request = { headers: { 'Content-Type': 'application/json' }, body: JSON.stringify(file) };
    await saveResponse(await client.request('POST', '/api/snapshots/download', request));
  };
  return (
    <>
      {isFile && <Button onClick={download}>Download</Button>}
      <Button onClick={() => openDialog(<RestoreDialog file={file} />)}>Restore</Button>
    </>
  );
}

export function VersionsDialog({ dataset, path }: Omit<FileInSnapshot, 'snapshot'>): VNode {
  const loaded = useQuery(path, { read: (client) => readFileVersions(client, { dataset, path }) });
  return (
    <Dialog title={`Versions of ${path}`} isWide>
      <When loaded={loaded}>
        {(versions) => (
          <Table
            label="Versions"
            rows={versions}
            keyOf={({ version }) => version}
            columns={[
              {
                title: 'Newest snapshot with it',
                kind: 'main',
                cell: ({ snapshot, is_current: isCurrent }) => [
                  snapshot,
                  ' ',
                  isCurrent && <Badge tone="good">As it is now</Badge>,
                ],
              },
              { title: 'Modified', kind: 'number', cell: ({ modified }) => <Age time={modified} /> },
              {
                title: 'Size',
                kind: 'number',
                cell: (each) => (each.type === 'file' ? formatBytes(each.size_bytes) : ''),
              },
              {
                title: 'Actions',
                kind: 'actions',
                cell: ({ snapshot, type }) => (
                  <FileActions file={{ dataset, snapshot, path }} isFile={type === 'file'} />
                ),
              },
            ]}
          />
        )}
      </When>
    </Dialog>
  );
}
