import { IMPORT_FIELDS, type ImportField, NO_COLUMN } from '../../../common/import-fields.js';
import { MAX_HEADER_WIDTH } from '../../../common/inventory-limits.js';
import { fold, tidy } from '../sheets/fold.js';
import { columnIndex, columnLetters } from '../sheets/references.js';
import { cellText, type Row } from '../sheets/types.js';
import { type HeaderMeaning, headerMeaning, MAX_TITLE_LENGTH, type QuantityKind } from './header-meaning.js';
import { isNumber } from './numbers.js';
import type { NamedColumns } from './types.js';

export interface Column extends HeaderMeaning {
  readonly index: number;
  readonly title: string;
  readonly isHidden: boolean;
}

/** The kinds that are taken unasked, the surest first. */
export const STOCK_KINDS: readonly QuantityKind[] = ['spec', 'stock', 'qualified', 'weak'];
export const ITEM_FIELDS = ['name', 'part_number', 'barcode'] as const;

const LETTERS = /(?:^| )@([A-Z]{1,3})$/i;

function titlesOf({ cells }: Row): string[] {
  return Array.from(cells.slice(0, MAX_HEADER_WIDTH), (cell) =>
    cellText(cell)
      .slice(0, 4 * MAX_TITLE_LENGTH)
      .trim(),
  );
}

/** A row, or two, read as the titles of the columns. */
export class Header {
  readonly columns: readonly Column[];

  constructor(
    readonly row: Row,
    /** The data starts below it. */
    readonly lastRow = row.number,
    titles = titlesOf(row),
  ) {
    this.columns = titles.map((title, index) => ({
      ...headerMeaning(title),
      index,
      title,
      isHidden: row.hiddenColumns?.[index] === 1,
    }));
  }

  /** What to call each column, in a form that `find` takes: its title, with `@C` where that does not tell it apart. */
  labels(width = this.columns.length): string[] {
    const counts = new Map<string, number>();
    for (const { title } of this.columns) counts.set(fold(title), (counts.get(fold(title)) ?? 0) + 1);
    return Array.from({ length: width }, (_, index) => {
      const title = this.columns[index]?.title ?? '';
      const shown = tidy(title).replace(/\s+/g, ' ').slice(0, MAX_TITLE_LENGTH);
      const isClear = shown !== '' && fold(shown) === fold(title) && counts.get(fold(title)) === 1;
      return isClear && fold(title) !== NO_COLUMN && !LETTERS.test(shown)
        ? shown
        : `${shown} @${columnLetters(index)}`.trim();
    });
  }

  /** The columns with this title, or the one that `@C` stands for. */
  find(label: string): number[] {
    const letters = LETTERS.exec(label.trim())?.[1];
    if (letters !== undefined) return [columnIndex(letters)].filter((index) => index < MAX_HEADER_WIDTH);
    const key = fold(label);
    return this.columns.flatMap(({ title, index }) => (fold(title) === key ? index : []));
  }

  /** The columns that may hold the field: the one that the caller named, or else those that look so. */
  candidates(field: ImportField, named: NamedColumns): number[] {
    const label = named[field];
    if (label !== undefined) return fold(label) === NO_COLUMN ? [] : this.find(label);
    const fits = ({ quantity = 'other', fields }: Column): boolean =>
      field === 'quantity' ? STOCK_KINDS.includes(quantity) : fields.some((guess) => guess.field === field);
    return this.columns.filter(fits).map(({ index }) => index);
  }

  hasQuantity(named: NamedColumns): boolean {
    return this.candidates('quantity', named).some(
      (index) => !isNumber(this.row.cells[index]) || named.quantity === this.columns[index]?.title,
    );
  }

  itemColumns(named: NamedColumns): number[] {
    return ITEM_FIELDS.flatMap((field) => this.candidates(field, named)).filter(
      (index) => this.columns[index]?.title,
    );
  }

  /** A name that the caller gave, and that no column has. */
  missing(named: NamedColumns): string | undefined {
    const labels = IMPORT_FIELDS.flatMap((field) => named[field] ?? []);
    return labels.find((label) => fold(label) !== NO_COLUMN && this.find(label).length === 0);
  }

  /** Whether the specification's own names are enough to read it. */
  isSpec(): boolean {
    const namesItems = ({ fields }: Column): boolean =>
      fields.some(({ field, meaning }) => meaning === 'spec' && ITEM_FIELDS.some((each) => each === field));
    return this.columns.some(({ isSpecQuantity }) => isSpecQuantity) && this.columns.some(namesItems);
  }

  /** With the next row, if that divides its columns: `Quantity` over `Minimum` and `On hand` is two titles. */
  withSubtitles(next: Row, named: NamedColumns): Header | undefined {
    const items = this.itemColumns(named);
    if (next.number !== this.row.number + 1 || items.length === 0) return undefined;
    if (items.some((index) => cellText(next.cells[index]).trim() !== '')) return undefined;
    const subtitles = titlesOf(next);
    if (next.cells.slice(0, MAX_HEADER_WIDTH).some(isNumber)) return undefined;

    let group: Column | undefined;
    let dividesQuantity = false;
    const titles = Array.from({ length: Math.max(this.columns.length, subtitles.length) }, (_, index) => {
      const [own, subtitle = ''] = [this.columns[index], subtitles[index]];
      // A merged title is stored in its first cell alone.
      if (own?.title || subtitle === '') group = own?.title && subtitle !== '' ? own : undefined;
      if (subtitle === '') return own?.title ?? '';
      const title = group ? `${group.title} (${subtitle})` : subtitle;
      const { quantity } = headerMeaning(title);
      const isDivided = group !== own && group?.quantity !== undefined;
      const isNew = quantity !== undefined && (own?.quantity === undefined || quantity === 'other');
      dividesQuantity ||= isDivided || isNew;
      return title;
    });
    return dividesQuantity ? new Header(this.row, next.number, titles) : undefined;
  }
}
