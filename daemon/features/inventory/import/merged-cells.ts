import type { Cell, MergeVisitor } from '../sheets/types.js';

type Fillable<Key extends string> = Record<Key, Cell> & { readonly row: number; readonly quantity: Cell };

/** A cell that is merged down over several rows is stored in the first alone, but shown beside them all. */
export class MergedCells<Key extends string, Line extends Fillable<Key>> {
  readonly #lines: readonly Line[];
  readonly #keys: ReadonlyMap<number, Key>;
  /** For each key, the last row of the range that starts in a row. */
  readonly #ends = new Map<Key, Map<number, number>>();
  #rows: ReadonlySet<number> | undefined;

  /** `keys` has the field of each column that is read. */
  constructor(lines: readonly Line[], keys: ReadonlyMap<number, Key>) {
    this.#lines = lines;
    this.#keys = keys;
  }

  /** A workbook lists its ranges after its rows, so all lines are there by now. */
  readonly add: MergeVisitor = (column, firstRow, lastRow) => {
    const key = this.#keys.get(column);
    this.#rows ??= new Set(this.#lines.map(({ row }) => row));
    if (key === undefined || !this.#rows.has(firstRow)) return;
    this.#ends.set(key, (this.#ends.get(key) ?? new Map<number, number>()).set(firstRow, lastRow));
  };

  /** Only rows with a quantity of their own are filled, since the others add nothing. */
  fill(onFilled: (line: Line, key: Key) => void): void {
    for (const [key, ends] of this.#ends) {
      let range: { readonly cell: Cell; readonly end: number } = { cell: '', end: 0 };
      for (const line of this.#lines) {
        const end = ends.get(line.row);
        if (end !== undefined) range = { cell: line[key], end };
        else if (line.row <= range.end && line[key] === '' && line.quantity !== '') {
          (line as Record<Key, Cell>)[key] = range.cell;
          onFilled(line, key);
        }
      }
    }
  }
}
