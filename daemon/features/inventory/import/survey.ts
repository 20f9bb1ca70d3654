import { Refusal } from '../../../common/errors.js';
import { MAX_HEADER_DEPTH, MAX_HEADER_WIDTH } from '../../../common/inventory-limits.js';
import { type Phrase, phrase, quote } from '../../../common/phrase.js';
import { cellText, type Row, type Sheet } from '../sheets/types.js';
import { Header } from './header.js';
import { isNumber } from './numbers.js';
import type { NamedColumns } from './types.js';

/** What the first rows of a sheet show. */
export interface Survey {
  readonly sheet: Sheet;
  header?: Header;
  hasRows: boolean;
  /** The row that comes closest to a header, where none is one. */
  closest?: { readonly header: Header; readonly score: number };
  /** A number stands below a row that names items, but no quantity. */
  listsItems?: boolean;
  damage?: Refusal;
}

function isWhole(header: Header, named: NamedColumns): boolean {
  return (
    header.hasQuantity(named) && header.itemColumns(named).length > 0 && header.missing(named) === undefined
  );
}

/** Rows with a known header come first, and then those with the most text. */
function scoreOf(header: Header, named: NamedColumns): number {
  const known =
    Number(header.hasQuantity(named)) +
    Number(header.hasQuantity({})) +
    Number(header.itemColumns({}).length > 0);
  const texts = header.columns.filter(({ title }) => title !== '' && !isNumber(title)).length;
  return (texts > 1 ? MAX_HEADER_WIDTH * 4 : 0) + known * MAX_HEADER_WIDTH + texts;
}

/** Finds the first header with the specification's names, or else the first with any known ones. */
export function survey(sheet: Sheet, named: NamedColumns): Survey {
  const found: Survey = { sheet, hasRows: false };
  const isNamed = named.quantity !== undefined;
  let depth = 0;
  let previous: Header | undefined;

  const consider = (header: Header): void => {
    const current = found.header;
    const replaces =
      current === undefined ||
      current.row === header.row ||
      (header.isSpec() && !current.isSpec() && !isNamed);
    if (isWhole(header, named)) {
      if (replaces) [found.header, found.hasRows] = [header, false];
      return;
    }
    // Its second row shows that the first was no header by itself, as with `Qty` over `on order`.
    const isSameRow = found.closest?.header.row === header.row;
    if (current?.row === header.row) found.header = undefined;
    const score = scoreOf(header, named);
    if (isSameRow || score > (found.closest?.score ?? 0)) found.closest = { header, score };
  };

  const visit = (row: Row): boolean => {
    const joined = previous?.withSubtitles(row, named);
    previous = undefined;
    if (joined !== undefined) {
      consider(joined);
      return true;
    }
    found.hasRows = found.header !== undefined;
    if (found.header !== undefined && (isNamed || found.header.isSpec())) return false;
    if (++depth > MAX_HEADER_DEPTH) return false;
    found.listsItems ||=
      found.closest?.header.itemColumns({})[0] !== undefined &&
      row.cells.slice(0, MAX_HEADER_WIDTH).some(isNumber);
    previous = new Header(row);
    consider(previous);
    // Columns named by their letters fit any row, and one below the first quantity would hide the rows above it.
    const isPastHeader =
      isNamed &&
      found.header === undefined &&
      !previous.hasQuantity(named) &&
      previous.candidates('quantity', named).length > 0 &&
      previous.itemColumns(named).length > 0;
    return !isPastHeader;
  };

  try {
    sheet.read(visit);
  } catch (error) {
    // Quotes look misplaced under the wrong separator. Under the right one, reading the table tells of them.
    if (!(error instanceof Refusal) || sheet.separator === undefined) throw error;
    found.damage = error;
  }
  return found;
}

function whatIsMissing(header: Header, named: NamedColumns): Phrase | undefined {
  const { number: row, cells } = header.row;
  const [hasQuantity, hasItem] = [header.hasQuantity(named), header.itemColumns(named).length > 0];
  const missing = header.missing(named);
  if (missing !== undefined) {
    const labels = header
      .labels()
      .slice(0, 30)
      .map((label) => quote(label, 40));
    return phrase`Row ${row} has no column ${quote(missing)}; it has ${labels.join(', ')}`;
  }
  if (!hasQuantity && !hasItem) return undefined;
  if (cells.findLastIndex((cell) => cellText(cell) !== '') >= MAX_HEADER_WIDTH)
    return phrase`Row ${row}: the header must be within the first ${MAX_HEADER_WIDTH} columns`;
  return hasQuantity
    ? phrase`Row ${row}: the header needs a column "name", "item", "part number" or "barcode"; or choose one with ?name_column=`
    : phrase`Row ${row}: the header needs a column "quantity" or "qty"; or choose one with ?quantity_column=`;
}

/** Why no sheet has a header. It carries the columns of the row that came closest, to choose from. */
export function noHeader(surveys: readonly Survey[], named: NamedColumns): Refusal {
  const rank = ({ sheet, closest }: Survey): number => (closest?.score ?? 0) / (sheet.isHidden ? 100 : 1);
  const [best] = surveys.toSorted((a, b) => rank(b) - rank(a));
  const header = best?.closest?.header;
  const text = header && whatIsMissing(header, named);
  const damage = surveys.find((each) => each.damage !== undefined)?.damage;
  if (text === undefined && damage !== undefined) return damage;
  return new Refusal(
    'invalid',
    text ??
      phrase`The first ${MAX_HEADER_DEPTH} rows have no header with "quantity" (or "qty") and "name" (or "item") or "part number" (or "barcode"); or choose columns with ?quantity_column= and ?name_column=`,
    { extra: { headers: header?.labels() ?? [] } },
  );
}
