import { Refusal } from '../../../common/errors.js';
import { phrase, quote } from '../../../common/phrase.js';
import { MAX_HEADER_DEPTH, MAX_HEADER_WIDTH } from '../../../common/inventory-limits.js';
import { fold } from '../sheets/fold.js';
import { cellText, type Row, type Sheet } from '../sheets/types.js';
import { findColumns, namesItems } from './header.js';

export interface Table {
  readonly sheet: Sheet;
  readonly header: Row;
}

interface Survey {
  readonly sheet: Sheet;
  header?: Row;
  hasRows: boolean;
  /** Why there is no header, if more can be said than that. */
  problem?: Refusal;
}

/** Among the ways to split a text file, the one in which a header appears first. */
export function findTextTable(readings: readonly Sheet[]): Table {
  const surveys = readings.map((sheet) => {
    try {
      return survey(sheet);
    } catch (error) {
      // Quotes look misplaced under the wrong separator.
      if (error instanceof Refusal) return { sheet, hasRows: false, problem: error };
      throw error;
    }
  });
  const [table] = surveys.filter(isTable).sort((a, b) => a.header.number - b.header.number);
  if (table === undefined) throw noHeader(surveys);
  return table;
}

/** The one sheet that holds a table. Cover sheets have none; hidden and empty ones count only if no other does. */
export function findWorkbookTable(sheets: readonly Sheet[], wanted?: string): Table {
  const offered = sheets.filter(({ name = '' }) => wanted === undefined || fold(name) === fold(wanted));
  if (wanted !== undefined && offered.length === 0) {
    throw new Refusal(
      'invalid',
      phrase`The workbook has no sheet ${quote(wanted)}; it has ${listNames(sheets)}`,
    );
  }
  const surveys = offered.map(survey);
  const tables = surveys.filter(isTable);
  const visible = tables.filter(({ sheet }) => !sheet.isHidden);
  const candidates = visible.length > 0 ? visible : tables;
  const filled = candidates.filter(({ hasRows }) => hasRows);
  if (filled.length > 1) {
    const names = listNames(filled.map(({ sheet }) => sheet));
    throw new Refusal('invalid', phrase`Several sheets hold quantities (${names}); choose one with ?sheet=`);
  }
  const table = filled[0] ?? candidates[0];
  if (table === undefined) throw noHeader(surveys);
  return table;
}

function survey(sheet: Sheet): Survey {
  const found: Survey = { sheet, hasRows: false };
  let depth = 0;
  sheet.read((row) => {
    if (found.header !== undefined) {
      found.hasRows = true;
      return false;
    }
    const columns = findColumns(row);
    const [hasQuantity, hasItem] = [columns.quantity !== undefined, namesItems(columns)];
    if (hasQuantity && hasItem) {
      found.header = row;
      return sheet.separator === undefined;
    }
    if (hasQuantity || hasItem) found.problem ??= halfHeader(row, hasQuantity);
    return ++depth < MAX_HEADER_DEPTH;
  });
  return found;
}

function isTable(found: Survey): found is Survey & Table {
  return found.header !== undefined;
}

function halfHeader({ number: row, cells }: Row, hasQuantity: boolean): Refusal {
  if (cells.findLastIndex((cell) => cellText(cell) !== '') >= MAX_HEADER_WIDTH)
    return new Refusal(
      'invalid',
      phrase`Row ${row}: the header must be within the first ${MAX_HEADER_WIDTH} columns`,
    );
  return new Refusal(
    'invalid',
    hasQuantity
      ? phrase`Row ${row}: the header needs a column "name", "item", "part number" or "barcode"`
      : phrase`Row ${row}: the header needs a column "quantity" or "qty"`,
  );
}

function noHeader(surveys: readonly Survey[]): Refusal {
  return (
    surveys.find(({ problem }) => problem !== undefined)?.problem ??
    new Refusal(
      'invalid',
      phrase`The first ${MAX_HEADER_DEPTH} rows have no header with "quantity" (or "qty") and "name" (or "item") or "part number" (or "barcode")`,
    )
  );
}

function listNames(sheets: readonly Sheet[]): string {
  return sheets.map(({ name = '' }) => quote(name, 31)).join(', ');
}
