import type { DeckhandClient } from '../clients/library/client.js';
import type { IdMap } from '../clients/library/messages.js';
import { quote } from '../common/phrase.js';
import { suggest } from '../common/suggest.js';
import { actingMachine, onlyElsewhere, requireOfNamedMachine } from './hosts.js';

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

/** In a list of the whole fleet. A name is one on the host that the command acts on, and an id is any host's. */
export async function findOnHost<Item extends { readonly name: string; readonly machine_id: number }>(
  client: DeckhandClient,
  items: IdMap<Item>,
  word: string,
  noun: string,
): Promise<Item> {
  const machineId = await actingMachine(client);
  const own = Object.fromEntries(Object.entries(items).filter(([, item]) => item.machine_id === machineId));
  const named = Object.values(items).filter(({ name }) => name === word);
  if (named.some((item) => item.machine_id === machineId)) return findByName(own, word, noun);
  const byId = /^\d+$/.test(word) ? items[Number(word)] : undefined;
  if (byId !== undefined)
    return requireOfNamedMachine(client, `The ${noun} ${word}`, byId.machine_id).then(() => byId);
  if (named.length === 0) return findByName(own, word, noun);
  throw await onlyElsewhere(
    client,
    `${noun} called ${quote(word)}`,
    named.map(({ machine_id: id }) => id),
  );
}
