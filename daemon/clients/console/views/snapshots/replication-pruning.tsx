import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { useQuery, useSession } from '../../data/hooks.js';
import type { Loaded } from '../../data/loader.js';
import type { CopyPrunePreview, ReplicationTask } from '../../data/models.js';
import { LinesField } from '../../ui/fields.js';
import { FormDialog } from '../../ui/form.js';
import { Notice, When } from '../../ui/status.js';
import { Table } from '../../ui/table.js';
import { count, lines } from '../../ui/text.js';
import { Age } from '../../ui/time.js';

type Changes = Partial<Pick<ReplicationTask, 'target_retention' | 'adopted'>>;

/** A preview lists both sides, so it waits for the typing to end. */
const TYPING_MS = 600;

function usePreview(id: number, changes: Changes): Loaded<CopyPrunePreview> {
  return useQuery<CopyPrunePreview>(JSON.stringify(['copy', id, changes]), {
    read: (client) => client.api('POST', `/api/replication_tasks/${id}/dry_run`, changes),
    waitMs: TYPING_MS,
  });
}

function Summary({ preview }: { preview: CopyPrunePreview }): VNode {
  const { destroy_count: destroyed, snapshot_count: all } = preview;
  return (
    <Notice tone={destroyed > 0 ? 'warn' : 'good'}>
      The next run will destroy {destroyed || 'none'} of the copy's {count(all, 'snapshot')}.
    </Notice>
  );
}

/** What the next run would prune after these changes. It changes nothing. */
export function CopyPruning({ id, changes }: { id: number; changes: Changes }): VNode {
  return <When loaded={usePreview(id, changes)}>{(preview) => <Summary preview={preview} />}</When>;
}

export function AdoptDialog({ task }: { task: ReplicationTask }): VNode {
  const { client } = useSession();
  const [adopted, setAdopted] = useState(task.adopted);
  const loaded = usePreview(task.id, { adopted });
  const adopt = (): Promise<unknown> =>
    client.api('POST', `/api/replication_tasks/${task.id}/adopt`, { adopted, confirm: loaded.data?.confirm });
  return (
    <FormDialog
      title={`Prune other tools' snapshots on ${task.copy}`}
      isWide
      submit="Adopt"
      isDangerous
      isBlocked={loaded.data === undefined && adopted.length > 0}
      onInput={(entries) => setAdopted(lines(entries.text('patterns')))}
      onSubmit={adopt}
    >
      <LinesField
        label="Name patterns"
        name="patterns"
        isCode
        value={task.adopted.join('\n')}
        placeholder="autosnap_*"
        hint="One to a line, for the name after the @. What the target keeps then also holds for these, now and later."
      />
      <When loaded={loaded}>
        {(preview) => (
          <>
            <p class="muted">Matching: {count(preview.adopted_count, 'snapshot')}.</p>
            <Summary preview={preview} />
            {preview.destroy.length > 0 && (
              <div class="scrolls" tabIndex={0} role="region" aria-label="Snapshots to destroy">
                <Table
                  label="To destroy"
                  rows={preview.destroy}
                  keyOf={({ name }) => name}
                  columns={[
                    { title: 'Snapshot', kind: 'main', cell: ({ name }) => <code>{name}</code> },
                    { title: 'Taken', kind: 'number', cell: ({ created }) => <Age time={created} /> },
                  ]}
                />
              </div>
            )}
          </>
        )}
      </When>
    </FormDialog>
  );
}
