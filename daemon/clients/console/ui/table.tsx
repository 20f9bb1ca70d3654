import type { ComponentChildren, VNode } from 'preact';
import { useState } from 'preact/hooks';
import { Button } from './button.js';

const PAGE_SIZE = 100;

export interface Column<Row> {
  readonly title: string;
  readonly cell: (row: Row) => ComponentChildren;
  /** `main` heads a row's card at phone width; `actions` has no visible title. */
  readonly kind?: 'main' | 'number' | 'actions';
}

/** The first of many items, and the control that shows more of them. */
export function useFirst<Item>(items: readonly Item[]): [readonly Item[], VNode | false] {
  const [limit, setLimit] = useState(PAGE_SIZE);
  const more = items.length > limit && (
    <div class="more">
      <span class="muted">
        {limit.toLocaleString('en')} of {items.length.toLocaleString('en')}
      </span>
      <Button onClick={() => setLimit(limit * 2)}>Show more</Button>
    </div>
  );
  return [items.slice(0, limit), more];
}

interface TableProps<Row> {
  readonly label: string;
  readonly rows: readonly Row[];
  readonly keyOf: (row: Row) => string | number;
  /** `false` stands for a column that this user does not get. */
  readonly columns: readonly (Column<Row> | false)[];
  /** Shown in place of a table without rows. */
  readonly empty?: ComponentChildren;
}

export function Table<Row>({ label, rows, keyOf, columns, empty }: TableProps<Row>): VNode {
  const [shown, more] = useFirst(rows);
  const present = columns.filter((column) => column !== false);
  if (rows.length === 0) return <>{empty}</>;
  return (
    <div class="table" style={{ '--columns': present.length }}>
      <table aria-label={label}>
        <thead>
          <tr>
            {present.map(({ title, kind }) => (
              <th key={title} scope="col" class={kind}>
                <span class={kind === 'actions' ? 'unseen' : undefined}>{title}</span>
              </th>
            ))}
          </tr>
        </thead>
        <tbody>
          {shown.map((row) => (
            <tr key={keyOf(row)}>
              {present.map(({ title, kind, cell }) => (
                <td key={title} class={kind} data-title={title}>
                  <div>{cell(row)}</div>
                </td>
              ))}
            </tr>
          ))}
        </tbody>
      </table>
      {more}
    </div>
  );
}
