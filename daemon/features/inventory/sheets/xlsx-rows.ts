import { MAX_HEADER_WIDTH } from '../../../common/inventory-limits.js';
import { columnIndex } from './references.js';
import { type NumberFormat, numberCell } from './xlsx-formats.js';
import { StringCollector, unescapeCell } from './xlsx-strings.js';
import { type Cell, cellText, type MergeVisitor, type RowVisitor } from './types.js';
import { type Attributes, readXml } from './xml.js';

const MAX_COLUMNS = 16_384;

/** What the cells of every sheet refer to. */
export interface WorkbookTables {
  readonly strings: readonly string[];
  readonly formats: readonly NumberFormat[];
  readonly isFrom1904: boolean;
}

export function readWorksheet(
  part: Iterable<Uint8Array>,
  tables: WorkbookTables,
  visit: RowVisitor,
  onMerge?: MergeVisitor,
): void {
  const hiddenColumns = new Uint8Array(MAX_HEADER_WIDTH);
  const inline = new StringCollector();
  let cells: Cell[] = [];
  let cell: Attributes = {};
  let value: string | undefined;
  let formula: string | undefined;
  let [number, column, inside, isDone] = [0, 0, '', false];

  readXml(part, {
    isDone: () => isDone,
    open(name, attributes) {
      inside = name;
      if (name === 'c') {
        [cell, value, formula] = [attributes, undefined, undefined];
        // Some writers leave out the references and rely on the order.
        column = attributes.r === undefined ? column + 1 : columnIndex(attributes.r);
        if (column < 0 || column >= MAX_COLUMNS)
          throw new Error(`row ${number} has a cell outside the sheet`);
      } else if (name === 'row') [number, column, cells] = [Number(attributes.r) || number + 1, -1, []];
      else if (name === 'v') value = '';
      else if (name === 'f') formula = '';
      else if (name === 'col') markHidden(attributes, hiddenColumns);
      else if (name === 'mergeCell') reportMerge(attributes, onMerge);
      else inline.open(name);
    },
    text(text) {
      if (inside === 'v') value += text;
      else if (inside === 'f') formula = text;
      else inline.text(text);
    },
    close(name) {
      inside = '';
      if (name === 'c') {
        // Programs that do not calculate save a formula with no value. That is not the same as a blank.
        const isUncalculated =
          formula !== undefined && (value === undefined || (value === '' && cell.t !== 'str'));
        const content = inline.take() || (isUncalculated ? `=${formula}` : toCell(cell, value ?? '', tables));
        if (cellText(content).trim() !== '') cells[column] = content;
      } else if (name === 'row') isDone ||= cells.length > 0 && !visit({ number, cells, hiddenColumns });
      else inline.close(name);
    },
  });
}

function toCell({ t: type = 'n', s: style }: Attributes, value: string, tables: WorkbookTables): Cell {
  if (value === '') return '';
  if (type === 'b') return value === '0' ? 'FALSE' : 'TRUE';
  if (type === 'n') return numberCell(value, tables.formats[Number(style ?? 0)], tables.isFrom1904);
  if (type !== 's') return unescapeCell(value);
  const shared = tables.strings[Number(value)];
  if (shared === undefined) throw new Error('a cell refers to a text that is missing');
  return shared;
}

function markHidden({ min, max, hidden, width }: Attributes, hiddenColumns: Uint8Array): void {
  if (hidden === '1' || hidden === 'true' || Number(width) === 0)
    hiddenColumns.fill(1, Number(min) - 1, Number(max));
}

function reportMerge({ ref = '' }: Attributes, onMerge: MergeVisitor | undefined): void {
  const [, firstRow, lastRow] = /^[A-Z]{1,3}(\d{1,7}):[A-Z]{1,3}(\d{1,7})$/i.exec(ref) ?? [];
  if (Number(lastRow) > Number(firstRow)) onMerge?.(columnIndex(ref), Number(firstRow), Number(lastRow));
}
