/** A workbook cell that holds a number and not text. */
export interface NumberCell {
  readonly value: number;
  /** As the spreadsheet shows it, as far as that matters: 15 digits, and the zeros of a format like `00000`. */
  readonly text: string;
}

export type Cell = string | NumberCell;

export interface Row {
  /** As a spreadsheet program numbers it, from 1. */
  readonly number: number;
  readonly cells: readonly (Cell | undefined)[];
}

/** Takes each row that is not empty. Returning false ends the reading. */
export type RowVisitor = (row: Row) => boolean;

export interface Sheet {
  /** Only in a workbook. */
  readonly name?: string;
  readonly isHidden?: boolean;
  /** Only in a text file. */
  readonly separator?: string;
  read(visit: RowVisitor): void;
}

export function cellText(cell: Cell | undefined): string {
  return typeof cell === 'object' ? cell.text : (cell ?? '');
}
