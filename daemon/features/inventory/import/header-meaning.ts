import { fold } from '../sheets/fold.js';
import { HEADERS, type Meaning, type NamedField, QUANTITY_WORDS as WORDS, wordSet } from './header-words.js';

export const MAX_TITLE_LENGTH = 100;

/**
 * How surely a header names the stock.
 * - `spec`: `Qty`. `stock`: `On hand`, `Qty (pcs)`. `qualified`: `Qty (Berlin)`. `weak`: `Available`.
 * - `doubtful`: `Port count`, which is never taken unasked. `other`: `Qty (on order)`.
 */
export type QuantityKind = 'spec' | 'stock' | 'qualified' | 'weak' | 'doubtful' | 'other';

export interface FieldGuess {
  readonly field: NamedField;
  readonly meaning: Meaning;
  /** The lowest wins. */
  readonly rank: number;
}

export interface HeaderMeaning {
  readonly quantity?: QuantityKind;
  /** It is `quantity` or `qty`, but for words in brackets. */
  readonly isSpecQuantity?: boolean;
  readonly fields: readonly FieldGuess[];
}

const BRACKETS = /\(.*\)$|\[.*\]$/;
const MINIMUM: FieldGuess = { field: 'minimum', meaning: 'plain', rank: 2 };

const GUESSES = new Map<string, FieldGuess[]>();
for (const [field, groups] of Object.entries(HEADERS)) {
  groups.forEach(([meaning, keys], group) => {
    const guess = { field: field as NamedField, meaning, rank: 2 * group };
    for (const key of wordSet(keys)) GUESSES.set(key, [...(GUESSES.get(key) ?? []), guess]);
  });
}

/** Homebox starts each header with `HB.`. */
function simplify(title: string): string {
  return fold(title)
    .normalize('NFD')
    .replace(/\p{M}|^hb\./gu, '')
    .replaceAll('°', 'o');
}

/** `Part Number`, `part_number` and `Part #` are one header; so are `Qty.` and `Qty (pcs)`. */
function headerKey(simple: string): string {
  return simple
    .replace(BRACKETS, '')
    .replace(/(?<=\w) ?#/, 'no')
    .replace(/[^\p{L}\p{N}]/gu, '');
}

function wordsOf(text: string): string[] {
  const joined = text
    .replace(/(?<![a-z])(on|auf)[ _-]?(hand|lager)/g, '$1$2')
    .replace(/[%\p{Sc}]/gu, ' symbol ');
  return joined.match(/\p{L}+/gu) ?? [];
}

function quantityKind(
  main: readonly string[],
  bracketed: readonly string[],
): QuantityKind | 'minimum' | undefined {
  const words = [...main, ...bracketed];
  const has = (set: ReadonlySet<string>, among: readonly string[] = words): boolean =>
    among.some((word) => set.has(word));
  const known = [WORDS.stock, WORDS.weak, WORDS.units, WORDS.total, WORDS.minimum, WORDS.neutral];
  const isAllKnown = words.every((word) => known.some((set) => set.has(word)));
  if (has(WORDS.minimum) && isAllKnown) return 'minimum';
  if (!has(WORDS.stock)) {
    return isAllKnown && (has(WORDS.weak) || has(WORDS.units, main)) ? 'weak' : undefined;
  }
  if (has(WORDS.other) || has(WORDS.minimum)) return 'other';
  const isWeakened = has(WORDS.weak) || has(WORDS.total);
  if (isAllKnown && !isWeakened) return 'stock';
  const isStockAlone = main.length === 1 && has(WORDS.stock, main);
  if (isStockAlone || (bracketed.length === 1 && has(WORDS.spec, bracketed))) return 'qualified';
  return isAllKnown ? 'weak' : 'doubtful';
}

/** What a column with this header may hold. */
export function headerMeaning(title: string): HeaderMeaning {
  if (title.length > MAX_TITLE_LENGTH || !/\p{L}/u.test(title)) return { fields: [] };
  const simple = simplify(title);
  const key = headerKey(simple);
  const hasBrackets = /[([]/.test(simple);
  const bracketed = hasBrackets ? wordsOf(BRACKETS.exec(simple)?.[0] ?? '') : [];
  const guesses = GUESSES.get(key);
  if (guesses !== undefined) {
    const isSum = (guess: FieldGuess): boolean =>
      guess.field === 'price' && bracketed.some((word) => WORDS.total.has(word));
    // A plain `Name` wins over `Name (old)`.
    return {
      fields: guesses.flatMap((guess) =>
        isSum(guess) ? [] : { ...guess, rank: guess.rank + Number(hasBrackets) },
      ),
    };
  }

  const isSpecQuantity = WORDS.spec.has(key);
  if (isSpecQuantity && !hasBrackets) return { quantity: 'spec', isSpecQuantity, fields: [] };
  const spaced = title.replace(/(?<=[a-z])(?=[A-Z])/g, ' ');
  const isOneWord = (WORDS.stock.has(key) || WORDS.weak.has(key)) && !simple.includes('%');
  const main = isOneWord
    ? [key]
    : wordsOf((spaced === title ? simple : simplify(spaced)).replace(BRACKETS, ''));
  const kind = quantityKind(main, bracketed);
  if (kind === 'minimum') return { quantity: 'other', fields: [MINIMUM] };
  return { quantity: kind, isSpecQuantity: isSpecQuantity && kind !== 'other', fields: [] };
}
