import type { VNode } from 'preact';
import { useCell } from '../data/cell.js';
import { route, setQuery } from '../data/route.js';

/** Changes the filters of a list, which then starts at its newest entry again. */
export function narrow(changes: Record<string, string>): void {
  setQuery({ ...changes, before: undefined });
}

/** The `from` and `to` of a list. */
export function DayFilters(): VNode {
  const { query } = useCell(route);
  return (
    <>
      {Object.entries({ from: 'From', to: 'To' }).map(([name, label]) => (
        <label key={name}>
          {label}
          <input
            type="date"
            defaultValue={query[name]}
            onChange={(event) => narrow({ [name]: event.currentTarget.value })}
          />
        </label>
      ))}
    </>
  );
}
