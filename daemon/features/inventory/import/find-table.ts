import { Refusal } from '../../../common/errors.js';
import { phrase, quote } from '../../../common/phrase.js';
import { fold } from '../sheets/fold.js';
import type { Sheet } from '../sheets/types.js';
import type { Header } from './header.js';
import { noHeader, type Survey, survey } from './survey.js';
import type { NamedColumns } from './types.js';

export interface Table {
  readonly sheet: Sheet;
  readonly header: Header;
}

function isTable(found: Survey): found is Survey & Table {
  return found.header !== undefined;
}

/** Among the ways to split a text file, the one in which a header appears first. */
export function findTextTable(readings: readonly Sheet[], named: NamedColumns): Table {
  const surveys = readings.map((sheet) => survey(sheet, named));
  const [table] = surveys
    .filter(isTable)
    .sort(
      ({ header: a }, { header: b }) =>
        Number(b.isSpec()) - Number(a.isSpec()) || a.row.number - b.row.number,
    );
  if (table === undefined) throw noHeader(surveys, named);
  return table;
}

/** The one sheet that holds a table. Cover sheets have none; hidden and empty ones count only if no other does. */
export function findWorkbookTable(sheets: readonly Sheet[], named: NamedColumns, wanted?: string): Table {
  const offered = sheets.filter(({ name = '' }) => wanted === undefined || fold(name) === fold(wanted));
  if (wanted !== undefined && offered.length === 0) {
    throw new Refusal(
      'invalid',
      phrase`The workbook has no sheet ${quote(wanted)}; it has ${listNames(sheets)}`,
    );
  }
  const surveys = offered.map((sheet) => survey(sheet, named));
  const tables = surveys.filter(isTable);
  const visible = tables.filter(({ sheet }) => !sheet.isHidden);
  const candidates = visible.length > 0 ? visible : tables;
  const filled = candidates.filter(({ hasRows }) => hasRows);
  // A sheet of expenses has "Description" and "Amount" too.
  const sure = filled.filter(({ header }) =>
    header.columns.some(({ quantity }) => ['spec', 'stock', 'qualified'].includes(quantity ?? '')),
  );
  const best = sure.length > 0 && named.quantity === undefined ? sure : filled;
  // What the user sees may be the stock, under a header that is not known.
  const unread =
    visible.length > 0 ? [] : surveys.filter(({ sheet, listsItems }) => listsItems && !sheet.isHidden);
  if (best.length > 1 || (best.length > 0 && unread.length > 0)) {
    const names = listNames([...unread, ...best].map(({ sheet }) => sheet));
    throw new Refusal('invalid', phrase`Several sheets hold quantities (${names}); choose one with ?sheet=`);
  }
  const table = best[0] ?? candidates[0];
  if (table === undefined) throw noHeader(surveys, named);
  return table;
}

function listNames(sheets: readonly Sheet[]): string {
  return sheets.map(({ name = '' }) => quote(name, 31)).join(', ');
}
