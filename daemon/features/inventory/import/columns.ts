import { Refusal } from '../../../common/errors.js';
import { DETAIL_FIELDS, IMPORT_FIELDS, type ImportField } from '../../../common/import-fields.js';
import { MAX_HEADER_WIDTH, MAX_LABEL_LENGTH, MAX_NOTES_LENGTH } from '../../../common/inventory-limits.js';
import { phrase, quote } from '../../../common/phrase.js';
import { type Cell, cellText, type Row } from '../sheets/types.js';
import type { Catalog } from './catalog.js';
import type { Table } from './find-table.js';
import type { Meaning, NamedField } from './header-words.js';
import { type Header, ITEM_FIELDS } from './header.js';
import { isNumber } from './numbers.js';
import { guessQuantityColumn, type QuantityColumn, sameMeaning } from './quantity-column.js';
import type { ImportOptions, NamedColumns, Reading } from './types.js';

/** How many rows are looked at to tell what a column holds. */
const SAMPLE_ROWS = 200;

export interface Choice {
  readonly index: number;
  readonly meaning: Meaning;
}

export type Columns = Partial<Record<NamedField, Choice>> & { readonly quantity: QuantityColumn };

interface Candidate extends Choice {
  readonly rank: number;
  /** Those of the sample that are not blank. */
  readonly cells: readonly Cell[];
}

function readSample({ sheet, header }: Table): Row[] {
  const sample: Row[] = [];
  sheet.read(
    ({ number, cells }) =>
      number <= header.lastRow ||
      sample.push({ number, cells: cells.slice(0, MAX_HEADER_WIDTH) }) < SAMPLE_ROWS,
  );
  return sample;
}

/** 1, 2, 3 or 10, 20, 30, as parts lists number their rows under `Item`. A label such as `Total` may be among them. */
function isLineNumbers(cells: readonly Cell[]): boolean {
  const numbers = cells.filter(isNumber).map((cell) => Math.floor(Number(cellText(cell).replace(',', '.'))));
  const rises = numbers.every(
    (number, index) => number >= (numbers[index - 1] ?? 0) || number === numbers[0],
  );
  return rises && (numbers[0] ?? Infinity) <= 10 && 2 * numbers.length > cells.length;
}

/** Gives each field its column, by the headers and by what stands below them. */
class ColumnChooser {
  readonly #header: Header;
  readonly #sample: readonly Row[];
  readonly #catalog: Catalog;
  readonly #chosen: Partial<Record<NamedField | 'quantity', Choice>> = {};

  constructor(header: Header, sample: readonly Row[], catalog: Catalog) {
    this.#header = header;
    this.#sample = sample;
    this.#catalog = catalog;
  }

  choose(named: NamedColumns, withDetails: boolean): Columns {
    for (const field of IMPORT_FIELDS) if (named[field] !== undefined) this.#takeNamed(field, named);
    const asked = this.#chosen.quantity;
    const free = this.#header.columns.filter(({ index }) => !this.#isTaken(index));
    const quantity = asked
      ? { index: asked.index, rivals: [] }
      : guessQuantityColumn(this.#header, free, this.#sample);
    if (quantity !== undefined) this.#chosen.quantity = { index: quantity.index, meaning: 'plain' };

    for (const field of [...ITEM_FIELDS, 'item_id', ...(withDetails ? DETAIL_FIELDS : [])] as const) {
      if (field === 'item_id' || named[field] === undefined) this.#chosen[field] = this.#guess(field);
    }
    // A doubtful column is better than none, and its rows are reported if they match nothing.
    for (const field of ITEM_FIELDS) {
      if (named[field] === undefined && !this.#namesItems()) this.#chosen[field] = this.#candidates(field)[0];
    }
    if (quantity === undefined || !this.#namesItems())
      throw new Refusal(
        'invalid',
        phrase`The quantity needs one column, and the name or part number another`,
      );
    return { ...this.#chosen, quantity };
  }

  #namesItems(): boolean {
    return ITEM_FIELDS.some((field) => this.#chosen[field] !== undefined);
  }

  #isTaken(index: number): boolean {
    return Object.values<Choice | undefined>(this.#chosen).some((choice) => choice?.index === index);
  }

  #takeNamed(field: ImportField, named: NamedColumns): void {
    const indexes = this.#header.candidates(field, named);
    const [index] = indexes;
    if (indexes.length > 1) throw sameMeaning(this.#header, field, indexes);
    if (index === undefined) return;
    if (this.#isTaken(index))
      throw new Refusal('invalid', phrase`The column ${quote(named[field] ?? '')} is chosen for two fields`);
    const meaning = this.#header.columns[index]?.fields.find((guess) => guess.field === field)?.meaning;
    this.#chosen[field] = { index, meaning: meaning === 'product' ? meaning : 'plain' };
  }

  #candidates(field: NamedField): Candidate[] {
    const candidates = this.#header.columns.flatMap(({ index, fields }) => {
      const guess = fields.find((each) => each.field === field);
      if (guess === undefined || this.#isTaken(index)) return [];
      const cells = this.#sample
        .map((row) => row.cells[index] ?? '')
        .filter((cell) => cellText(cell).trim() !== '');
      return { ...guess, index, cells };
    });
    return candidates.sort((a, b) => a.rank - b.rank);
  }

  #guess(field: NamedField): Choice | undefined {
    const candidates = this.#candidates(field);
    const [first] = candidates;
    const twins = candidates.filter(({ rank, meaning }) => meaning === 'spec' && rank === first?.rank);
    if (twins.length > 1 && ITEM_FIELDS.some((each) => each === field))
      throw sameMeaning(
        this.#header,
        field,
        twins.map(({ index }) => index),
      );

    const fitting = candidates.filter((candidate) => this.#fits(field, candidate));
    if (fitting[0]?.meaning === 'spec' || (field !== 'part_number' && field !== 'barcode')) return fitting[0];
    // Of a maker's and an internal number, the one that the items have.
    const hits = fitting.map(({ cells }) => cells.filter((cell) => this.#catalog.hasNumber(cell)).length);
    const most = Math.max(0, ...hits);
    return most > 0
      ? fitting[hits.indexOf(most)]
      : fitting.find((candidate) => !this.#isForeign(field, candidate));
  }

  #fits(field: NamedField, { meaning, cells, index }: Candidate): boolean {
    const isItem = /^item\b(?! ?name)/i.test(this.#header.columns[index]?.title ?? '');
    if (isItem && field !== 'item_id' && isLineNumbers(cells)) return false;
    if (meaning === 'spec') return true;
    const limit = field === 'notes' ? MAX_NOTES_LENGTH : MAX_LABEL_LENGTH;
    if (cells.length === 0 || cells.some((cell) => cellText(cell).length > limit)) return false;
    // InvenTree has database ids under `Part` and `Category`.
    return !(['name', 'brand', 'type'].includes(field) && cells.every(isNumber));
  }

  /**
   * For a column in which no number is known: whether it is another numbering than the items', such as a shop's.
   * One row alone may rather be another product of the same name.
   */
  #isForeign(field: NamedField, { index, meaning }: Candidate): boolean {
    const name = this.#chosen.name?.index;
    if (name === undefined || meaning === 'plain') return false;
    const numbers = this.#sample
      .filter(({ cells }) => cellText(cells[index]).trim() !== '')
      .flatMap(({ cells }) => this.#catalog.partNumberOfNamed(cellText(cells[name])) ?? []);
    return field === 'barcode' ? numbers.some((number) => /\D/.test(number)) : new Set(numbers).size > 1;
  }
}

export interface ChosenColumns {
  readonly columns: Columns;
  readonly report: Pick<Reading, 'columns' | 'ignored_columns' | 'headers'>;
}

export function chooseColumns(table: Table, catalog: Catalog, options: ImportOptions): ChosenColumns {
  const { header } = table;
  const sample = readSample(table);
  const columns = new ColumnChooser(header, sample, catalog).choose(
    options.columns ?? {},
    options.createMissing === true,
  );

  const labels = header.labels(Math.max(header.columns.length, ...sample.map(({ cells }) => cells.length)));
  const used = Object.entries<{ index: number } | undefined>(columns).flatMap(([field, choice]) =>
    choice ? [[field, labels[choice.index] ?? options.columns?.[field as ImportField] ?? ''] as const] : [],
  );
  const headers = labels.filter(
    (_, index) =>
      header.columns[index]?.title || sample.some(({ cells }) => cellText(cells[index]).trim() !== ''),
  );
  const ignored = headers.filter((label) => !used.some(([, each]) => each === label));
  return { columns, report: { columns: Object.fromEntries(used), ignored_columns: ignored, headers } };
}
