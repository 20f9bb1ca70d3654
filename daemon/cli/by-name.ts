import type { IdMap } from '../clients/library/messages.js';
import { quote } from '../common/phrase.js';
import { suggest } from '../common/suggest.js';

/** A name wins over an id, since it was chosen on purpose. */
export function findByName<Item extends { readonly name: string }>(
  items: IdMap<Item>,
  word: string,
  noun: string,
): Item {
  const all = Object.values(items);
  const found =
    all.find(({ name }) => name === word) ?? (/^\d+$/.test(word) ? items[Number(word)] : undefined);
  if (found !== undefined) return found;
  throw new Error(
    `There is no ${noun} called ${quote(word)}${suggest(
      word,
      all.map(({ name }) => name),
    )}`,
  );
}
