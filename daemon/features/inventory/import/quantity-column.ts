import { Refusal } from '../../../common/errors.js';
import { phrase, quote } from '../../../common/phrase.js';
import { type Cell, cellText, type Row } from '../sheets/types.js';
import type { QuantityKind } from './header-meaning.js';
import { type Column, type Header, STOCK_KINDS } from './header.js';
import { isNumber, readNumber } from './numbers.js';

/** The kinds of column that could be the stock just as well as one of this kind. */
const RIVALS: Readonly<Partial<Record<QuantityKind, readonly QuantityKind[]>>> = {
  spec: ['stock'],
  stock: ['stock', 'qualified'],
  qualified: ['qualified'],
  weak: ['weak', 'doubtful'],
};

export interface QuantityColumn {
  readonly index: number;
  /** The file is refused if one of these holds another number. */
  readonly rivals: readonly number[];
}

export function sameMeaning(header: Header, field: string, indexes: readonly number[]): Refusal {
  const labels = header.labels();
  const [one = '', other = ''] = indexes.map((index) => quote(labels[index] ?? ''));
  return new Refusal(
    'invalid',
    phrase`Row ${header.row.number}: the columns ${one} and ${other} mean the same; rename or remove one, or choose one with ${`?${field}_column=`}`,
  );
}

/** `columns` are those that no other field was given. */
export function guessQuantityColumn(
  header: Header,
  columns: readonly Column[],
  sample: readonly Row[],
): QuantityColumn | undefined {
  const ofSpec = columns.filter(({ quantity }) => quantity === 'spec').map(({ index }) => index);
  if (ofSpec.length > 1) throw sameMeaning(header, 'quantity', ofSpec);

  const penalty = ({ index, isHidden }: Column): number =>
    2 * Number(isHidden) + Number(!sample.some((row) => isNumber(row.cells[index])));
  const ranked = STOCK_KINDS.flatMap((kind) =>
    columns.filter(({ quantity }) => quantity === kind).sort((a, b) => penalty(a) - penalty(b)),
  );
  // "In stock" may hold yes and no.
  const holdsText = ({ index, isSpecQuantity }: Column): boolean => {
    const cells = sample.map((row) => row.cells[index]).filter((cell) => cellText(cell).trim() !== '');
    return !isSpecQuantity && cells.length > 0 && !cells.some(isNumber);
  };
  const chosen = ranked.find((column) => !holdsText(column)) ?? ranked[0];
  if (chosen?.quantity === undefined) return undefined;

  const kinds = RIVALS[chosen.quantity] ?? [];
  const isRival = ({ quantity = 'other', isHidden }: Column): boolean =>
    chosen.isHidden
      ? quantity !== 'other' && (!isHidden || kinds.includes(quantity))
      : !isHidden && kinds.includes(quantity);
  return {
    index: chosen.index,
    rivals: columns.filter((each) => each !== chosen && isRival(each)).map(({ index }) => index),
  };
}

function differs(own: Cell | undefined, rival: Cell | undefined): boolean {
  if (cellText(own) === cellText(rival) || rival === undefined) return false;
  const values = (cell: Cell): number[] =>
    Object.values(readNumber(typeof cell === 'string' ? cell.trim() : cell));
  return (
    isNumber(rival) && !(isNumber(own) && values(own ?? '').some((value) => values(rival).includes(value)))
  );
}

/** While two columns agree, it does not matter which is the stock. */
export function refuseRivals({ cells }: Row, header: Header, { index, rivals }: QuantityColumn): void {
  const rival = rivals.find((each) => differs(cells[index], cells[each]));
  if (rival === undefined) return;
  const labels = header.labels();
  const [one = '', other = ''] = [index, rival]
    .sort((a, b) => a - b)
    .map((each) => quote(labels[each] ?? ''));
  throw new Refusal(
    'invalid',
    phrase`The columns ${one} and ${other} could each be the stock; choose one with ?quantity_column=`,
  );
}
