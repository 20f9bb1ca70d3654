/** A workbook cell that holds a number and not text. */
export interface NumberCell {
  readonly value: number;
  /** As the spreadsheet shows it, as far as that matters: 15 digits, and a format like `00000` or `000-00`. */
  readonly text: string;
  /** Its serial number must never pass for a quantity or a part number. */
  readonly isDate?: boolean;
}

export type Cell = string | NumberCell;

export interface Row {
  /** As a spreadsheet program numbers it, from 1. */
  readonly number: number;
  readonly cells: readonly (Cell | undefined)[];
  /** 1 for each column of a workbook that is hidden. */
  readonly hiddenColumns?: Uint8Array;
}

/** Takes each row that is not empty. Returning false ends the reading. */
export type RowVisitor = (row: Row) => boolean;

/** Takes each range of cells that is merged over several rows, after the last row. */
export type MergeVisitor = (column: number, firstRow: number, lastRow: number) => void;

export interface Sheet {
  /** Only in a workbook. */
  readonly name?: string;
  readonly isHidden?: boolean;
  /** Only in a text file. */
  readonly separator?: string;
  read(visit: RowVisitor, onMerge?: MergeVisitor): void;
}

export function cellText(cell: Cell | undefined): string {
  return typeof cell === 'object' ? cell.text : (cell ?? '');
}
