import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { formatBytes } from '../../../../common/human.js';
import { useQuery, useSession } from '../../data/hooks.js';
import { withQuery } from '../../data/query-string.js';
import { hrefWith } from '../../data/route.js';
import { Button } from '../../ui/button.js';
import { openDialog } from '../../ui/dialog.js';
import { CheckField, TextField } from '../../ui/fields.js';
import { confirmFirst, type Entries, FormDialog } from '../../ui/form.js';
import { Card } from '../../ui/layout.js';
import { NewButton } from '../../ui/model-actions.js';
import { Badge, Empty, Notice, When } from '../../ui/status.js';
import { Table } from '../../ui/table.js';
import { count } from '../../ui/text.js';
import { Age } from '../../ui/time.js';
import { toast } from '../../ui/toasts.js';
import type { Snapshot } from '../../data/models.js';

const PATH = '/api/snapshots/';
const MAX_NAMED = 10;
/** How many of the newest it asks for: at first, and at most. */
const [FIRST_LIMIT, MAX_LIMIT] = [2000, 200_000];

function TakeSnapshot({ dataset }: { dataset: string }): VNode {
  const { client } = useSession();
  const take = (entries: Entries): Promise<unknown> =>
    client.api('POST', PATH, {
      dataset,
      snapshot: entries.text('snapshot') || undefined,
      comment: entries.text('comment') || undefined,
      recursive: entries.isChecked('recursive'),
    });
  return (
    <FormDialog title={`Snapshot of ${dataset}`} submit="Take it" onSubmit={take}>
      <TextField
        label="Name"
        name="snapshot"
        placeholder="before-upgrade"
        hint="Optional. No schedule prunes it."
      />
      <TextField label="Comment" name="comment" />
      <CheckField label="With the datasets below it" name="recursive" />
    </FormDialog>
  );
}

interface SnapshotProps {
  readonly target: Snapshot;
  /** Oldest first. */
  readonly all: readonly Snapshot[];
}

function RollBack({ target, all }: SnapshotProps): VNode {
  const { client } = useSession();
  const { name, dataset, snapshot } = target;
  const newer = all.slice(all.indexOf(target) + 1).map((each) => each.snapshot);
  const revert = async (entries: Entries): Promise<void> => {
    await client.api('POST', `${PATH}revert`, { dataset, snapshot, force: entries.isChecked('force') });
    toast(`Rolled back to ${name}`);
  };
  return (
    <FormDialog title={`Roll back to ${name}?`} submit="Roll back" isDangerous onSubmit={revert}>
      <p>Everything that was written to {dataset} since then is lost.</p>
      {newer.length > 0 && (
        <>
          <Notice tone="warn">
            So are these snapshots: {newer.slice(0, MAX_NAMED).join(', ')}
            {newer.length > MAX_NAMED && ` and ${newer.length - MAX_NAMED} more`}.
          </Notice>
          <CheckField label={`Destroy ${count(newer.length, 'newer snapshot')}`} name="force" required />
        </>
      )}
    </FormDialog>
  );
}

function Actions({ target, all }: SnapshotProps): VNode {
  const { client } = useSession();
  const { name, dataset, snapshot } = target;
  const destroy = (): void =>
    confirmFirst({
      title: `Destroy ${name}?`,
      text: 'Files that only this snapshot holds are lost for good.',
      verb: 'Destroy',
      act: () => client.api('DELETE', withQuery(PATH, { dataset, snapshot })),
    });
  return (
    <>
      <a class="button" href={hrefWith({ snapshot })}>
        Browse files
      </a>
      <Button onClick={() => openDialog(<RollBack target={target} all={all} />)}>Roll back</Button>
      <Button look="quiet" icon="remove" label={`Destroy ${name}`} onClick={destroy} />
    </>
  );
}

export function SnapshotList({ dataset }: { dataset: string }): VNode {
  const isAdmin = useSession().can('admin');
  const [limit, setLimit] = useState(FIRST_LIMIT);
  const loaded = useQuery(withQuery(PATH, { dataset, limit }), {
    staleOn: ['life-preserver', 'SnapshotSchedule'],
  });
  return (
    <Card
      title={`Snapshots of ${dataset}`}
      actions={isAdmin && <NewButton dialog={<TakeSnapshot dataset={dataset} />}>Take a snapshot</NewButton>}
    >
      <When loaded={loaded}>
        {({ snapshots, older }) => (
          <>
            <Table
              label="Snapshots"
              rows={snapshots.toReversed()}
              keyOf={({ name }) => name}
              empty={
                <Empty icon="snapshots" title="No snapshots yet">
                  A <a href="#/snapshots/schedules">schedule</a> takes them by the clock.
                </Empty>
              }
              columns={[
                {
                  title: 'Snapshot',
                  kind: 'main',
                  cell: ({ snapshot, held, comment }) => (
                    <>
                      {snapshot} {held && <Badge tone="plain">Locked by a hold</Badge>}
                      <small class="line">{comment}</small>
                    </>
                  ),
                },
                {
                  title: 'Kept',
                  cell: ({ schedule_id: id }) =>
                    id === null ? 'Until you destroy it' : 'Until its schedule thins it out',
                },
                { title: 'Taken', kind: 'number', cell: ({ created }) => <Age time={created} /> },
                { title: 'Used', kind: 'number', cell: (each) => formatBytes(each.used_bytes) },
                isAdmin && {
                  title: 'Actions',
                  kind: 'actions',
                  cell: (each) => <Actions target={each} all={snapshots} />,
                },
              ]}
            />
            {older > 0 && (
              <div class="more">
                <span class="muted">Not loaded: {count(older, 'older snapshot')}</span>
                {limit < MAX_LIMIT && <Button onClick={() => setLimit(limit * 10)}>Load more</Button>}
              </div>
            )}
          </>
        )}
      </When>
    </Card>
  );
}
