import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { useQuery, useSession } from '../../data/hooks.js';
import type { SanoidImport, SnapshotSchedule } from '../../data/models.js';
import { LinesField, TextField } from '../../ui/fields.js';
import { FormDialog } from '../../ui/form.js';
import { Notice, When } from '../../ui/status.js';
import { Table } from '../../ui/table.js';
import { count } from '../../ui/text.js';
import { describeFrequency } from './frequency.js';
import { describeRetention, Verdicts } from './retention.js';
import { describeSelection } from './task-details.js';

const TYPING_PAUSE_MS = 400;

/** Hands another tool's snapshots to a schedule. What is adopted is what the preview showed. */
export function AdoptDialog({ schedule }: { schedule: SnapshotSchedule }): VNode {
  const { client } = useSession();
  const [pattern, setPattern] = useState('');
  const path = `/api/snapshot_schedules/${schedule.id}/adopt` as const;
  const preview = useQuery(pattern, {
    read: async () => (pattern === '' ? null : await client.api('POST', path, { pattern })),
    waitMs: TYPING_PAUSE_MS,
  });
  return (
    <FormDialog
      title={`Adopt snapshots of ${schedule.dataset}`}
      submit={`Adopt ${count(preview.data?.matched ?? 0, 'snapshot')}`}
      isWide
      isDangerous
      isBlocked={!preview.data?.matched}
      onInput={(entries) => setPattern(entries.text('pattern'))}
      onSubmit={() =>
        client.api('POST', path, { pattern, confirm: preview.data?.confirm }).finally(preview.refresh)
      }
    >
      <TextField
        label="Names"
        name="pattern"
        required
        placeholder="autosnap_*"
        hint="Snapshots that another tool made. From now on the schedule prunes them along with its own."
      />
      {pattern !== '' && <When loaded={preview}>{(plan) => plan && <Verdicts plan={plan} />}</When>}
    </FormDialog>
  );
}

function Conversion({ schedules, notes }: SanoidImport): VNode {
  return (
    <>
      <Table
        label="Schedules to make"
        rows={schedules}
        keyOf={({ dataset }) => dataset}
        columns={[
          {
            title: 'Dataset',
            kind: 'main',
            cell: (each) => [each.dataset, <small>{describeSelection(each)}</small>],
          },
          { title: 'When', cell: ({ frequency }) => describeFrequency(frequency) },
          { title: 'Keeps', cell: ({ retention }) => describeRetention(retention) },
        ]}
      />
      {notes.map(({ line, reason }) => (
        <Notice tone="warn">
          Line {line}: {reason}
        </Notice>
      ))}
    </>
  );
}

export function SanoidDialog(): VNode {
  const { client } = useSession();
  const [text, setText] = useState('');
  const send = (isDryRun: boolean): Promise<SanoidImport> =>
    client.api('POST', '/api/snapshot_schedules/import_sanoid', { text, dry_run: isDryRun });
  const preview = useQuery(text, {
    read: async () => (text === '' ? null : await send(true)),
    waitMs: TYPING_PAUSE_MS,
  });
  return (
    <FormDialog
      title="Import from sanoid"
      submit={`Create ${count(preview.data?.schedules.length ?? 0, 'schedule')}`}
      isWide
      isBlocked={!preview.data?.schedules.length}
      onInput={(entries) => setText(entries.exact('text'))}
      onSubmit={() => send(false)}
    >
      <LinesField
        label="sanoid.conf"
        name="text"
        required
        isCode
        hint="Paste the file. Existing snapshots are not touched. Afterwards, switch sanoid off."
      />
      {text !== '' && <When loaded={preview}>{(made) => made && <Conversion {...made} />}</When>}
    </FormDialog>
  );
}
