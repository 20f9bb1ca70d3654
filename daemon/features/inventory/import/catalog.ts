import { type Phrase, phrase, quote } from '../../../common/phrase.js';
import { fold } from '../sheets/fold.js';
import { type Cell, cellText } from '../sheets/types.js';
import type { Line } from './lines.js';
import { addTo, hasLostDigits, PartNumberIndex } from './part-numbers.js';
import type { CatalogItem, UnmatchedRow } from './types.js';

export type Mismatch = Pick<UnmatchedRow, 'code' | 'reason'>;

const NO_PART_NUMBER = /^(|[-–—?]+|n\/?a|none)$/i;

/** The row's part number, or else its barcode; `''` where it has only a placeholder such as `n/a`. */
export function partNumberOf(line: Line): Cell {
  return [line.partNumber, line.barcode].find((cell) => !NO_PART_NUMBER.test(cellText(cell))) ?? '';
}

/** Says which item a row means. */
export class Catalog {
  readonly #byName = new Map<string, CatalogItem[]>();
  readonly #byId = new Map<number, { item: CatalogItem; nameKey: string }>();
  readonly #byPartNumber = new PartNumberIndex();
  /** Thousands of items may share a name or a rounded number; these keep each row's work small all the same. */
  readonly #groups = new Map<readonly CatalogItem[], Map<string, CatalogItem[]>>();

  constructor(items: Iterable<CatalogItem>) {
    for (const item of items) {
      const nameKey = fold(item[1]);
      this.#byId.set(item[0], { item, nameKey });
      addTo(this.#byName, nameKey, item);
      this.#byPartNumber.add(item);
    }
  }

  hasNumber(cell: Cell): boolean {
    return this.#byPartNumber.find(cell).length > 0;
  }

  /** That of the item with this name, if there is just one and it has one. */
  partNumberOfNamed(name: string): string | undefined {
    const named = this.#byName.get(fold(name));
    return (named?.length === 1 && named[0]?.[2]) || undefined;
  }

  match(line: Line): { item: CatalogItem } | Mismatch {
    const nameKey = fold(cellText(line.name));
    const partNumber = cellText(partNumberOf(line));
    const exported = this.#byId.get(Number(cellText(line.itemId)));
    // An export carries ids, which tell twins apart. They count only where the rest of the row agrees.
    if (exported?.nameKey === nameKey && fold(exported.item[2]) === fold(cellText(line.partNumber)))
      return exported;
    if (nameKey === '' && partNumber === '') {
      return { code: 'unnamed', reason: phrase`The row has no name and no part number` };
    }

    const named = this.#byName.get(nameKey) ?? [];
    const fitting = this.#findNumbered(line);
    const isNameNeeded = nameKey !== '' && !identifies(line, fitting[0]);
    const numbered = isNameNeeded ? this.#subgroup(fitting, `name:${nameKey}`) : fitting;
    const [[oneNamed], [oneNumbered]] = [named, numbered];
    if (oneNamed === undefined && isNameNeeded && fitting[0] !== undefined)
      return unknown(
        phrase`The number ${quote(partNumber)} fits the item ${quote(fitting[0][1])}, but is rounded or a model's, and the name differs`,
      );
    if (oneNamed === undefined) return chooseOne(numbered, line);
    if (partNumber === '') return chooseOne(named, line);
    if (oneNumbered === undefined) {
      const unnumbered = this.#subgroup(named, 'part:');
      if (unnumbered.length > 0) return chooseOne(unnumbered, line);
      return unknown(phrase`The item ${quote(oneNamed[1])} has another part number, ${quote(oneNamed[2])}`);
    }
    const both = this.#subgroup(numbered, `name:${nameKey}`);
    if (both.length > 0) return chooseOne(both, line);
    if (line.isNameLoose) return chooseOne(numbered, line);
    return {
      code: 'conflict',
      reason: phrase`The name is that of item ${oneNamed[0]}, but the part number is that of item ${oneNumbered[0]}, ${quote(oneNumbered[1])}`,
    };
  }

  #findNumbered({ partNumber, barcode }: Line): readonly CatalogItem[] {
    const found = partNumber === '' ? [] : this.#byPartNumber.find(partNumber);
    return found.length > 0 || barcode === '' ? found : this.#byPartNumber.find(barcode);
  }

  #subgroup(items: readonly CatalogItem[], key: string): readonly CatalogItem[] {
    const keysOf = ([, name, partNumber]: CatalogItem): string[] => [
      `name:${fold(name)}`,
      `part:${partNumber}`,
    ];
    if (items.length < 8) return items.filter((item) => keysOf(item).includes(key));
    let groups = this.#groups.get(items);
    if (groups === undefined) {
      this.#groups.set(items, (groups = new Map<string, CatalogItem[]>()));
      for (const item of items) for (const itsKey of keysOf(item)) addTo(groups, itsKey, item);
    }
    return groups.get(key) ?? [];
  }
}

/** Whether the row's number is enough by itself. Thousands of barcodes round to the same `4.00638E+12`. */
function identifies(line: Line, item: CatalogItem | undefined): boolean {
  if (item === undefined) return true;
  if (line.isNumberShared && !line.isNameLoose && line.partNumber !== '') return false;
  const [cell, known] = [partNumberOf(line), item[2]];
  const isRounded = (each: Cell): boolean =>
    hasLostDigits(each) &&
    fold(cellText(each)) !== fold(known) &&
    Number(cellText(each).replace(',', '.')) !== Number(known);
  return fold(cellText(cell)) === fold(known) || !(isRounded(cell) || isRounded(line.barcode));
}

function chooseOne(items: readonly CatalogItem[], line: Line): { item: CatalogItem } | Mismatch {
  const [item] = items;
  if (item === undefined) return unknown(phrase`No item has this name or part number`);
  if (items.length === 1) return { item };
  // Items that differ only in case or spacing are told apart by their exact spelling.
  const exact =
    items.length > 8 ? [] : items.filter(([, name, partNumber]) => isSpelledAs(line, name, partNumber));
  if (exact.length === 1 && exact[0] !== undefined) return { item: exact[0] };
  const ids =
    items
      .slice(0, 5)
      .map(([id]) => id)
      .join(', ') + (items.length > 5 ? ', …' : '');
  return { code: 'ambiguous', reason: phrase`The row fits more than one item (${ids})` };
}

function isSpelledAs(line: Line, name: string, partNumber: string): boolean {
  const given = partNumberOf(line);
  return (line.name === '' || line.name === name) && (given === '' || given === partNumber);
}

function unknown(reason: Phrase): Mismatch {
  return { code: 'unknown', reason };
}
