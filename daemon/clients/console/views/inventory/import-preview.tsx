import type { VNode } from 'preact';
import type { ImportReport } from '../../../library/messages.js';
import { Badge, Notice } from '../../ui/status.js';
import { type Column, Table } from '../../ui/table.js';
import { count } from '../../ui/text.js';

/** The answer to a dry run. */
export type ImportPlan = Required<ImportReport>;

type Change = ImportPlan['changes'][number];
type Unmatched = ImportPlan['not_matched'][number];

function namesOf({ name, part_number: part }: Change | Unmatched['values']): string {
  return name && part ? `${name} (${part})` : name || part || '–';
}

const CHANGE_COLUMNS: readonly Column<Change>[] = [
  {
    title: 'Item',
    kind: 'main',
    cell: (change) => (
      <>
        {namesOf(change)} {change.item_id === null && <Badge tone="busy">New</Badge>}
      </>
    ),
  },
  { title: 'Row', kind: 'number', cell: ({ row }) => row },
  { title: 'Now', kind: 'number', cell: ({ from }) => from ?? '–' },
  { title: 'Becomes', kind: 'number', cell: ({ to }) => <strong>{to}</strong> },
];

const UNMATCHED_COLUMNS: readonly Column<Unmatched>[] = [
  { title: 'In the file', kind: 'main', cell: ({ values }) => namesOf(values) },
  { title: 'Why', cell: ({ reason }) => reason },
  { title: 'Row', kind: 'number', cell: ({ row }) => row },
  { title: 'Quantity', kind: 'number', cell: ({ values }) => values.quantity ?? '–' },
];

export function ImportPreview({ plan }: { plan: ImportPlan }): VNode {
  const { changes, not_matched: unmatched, read_as: reading } = plan;
  const how = [reading.format.toUpperCase(), reading.encoding, reading.sheet && `sheet “${reading.sheet}”`];
  const used = Object.entries(reading.columns).map(
    ([field, label]) => `${field.replace('_', ' ')} from “${label}”`,
  );
  const ignored = reading.ignored_columns;
  return (
    <>
      <Notice tone={unmatched.length > 0 ? 'warn' : 'good'}>
        <strong>
          {count(changes.length, 'change')}, {count(unmatched.length, 'row')} not matched.
        </strong>{' '}
        Read as {how.filter(Boolean).join(', ')}, with the header in row {reading.header_row}. Columns used:{' '}
        {used.join(', ')}.
        {ignored.length > 0 && ` Columns ignored: ${ignored.map((label) => `“${label}”`).join(', ')}.`}
      </Notice>
      {unmatched.length > 0 && <h3>Not matched, and left out</h3>}
      <Table label="Unmatched rows" rows={unmatched} keyOf={({ row }) => row} columns={UNMATCHED_COLUMNS} />
      {changes.length > 0 && <h3>Changes</h3>}
      <Table label="Changes" rows={changes} keyOf={({ row }) => row} columns={CHANGE_COLUMNS} />
    </>
  );
}
