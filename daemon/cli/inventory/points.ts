import type { DeckhandClient } from '../../clients/library/client.js';
import type { InventoryPoint } from '../../clients/library/messages.js';
import { quote } from '../../common/phrase.js';
import { suggest } from '../../common/suggest.js';
import type { Output } from '../output.js';

export class NoSuchPoint extends Error {}

async function listPoints(client: DeckhandClient): Promise<InventoryPoint[]> {
  return Object.values(await client.api('GET', '/api/inventory/'));
}

/** By its name in any letter case, or else by its id. */
export async function findPoint(client: DeckhandClient, word: string): Promise<InventoryPoint> {
  const points = await listPoints(client);
  const named = points.filter(({ name }) => name.toLowerCase() === word.toLowerCase());
  if (named.length > 1)
    throw new Error(
      `Several points are called ${quote(word)}; give an id: ${named.map(({ id }) => id).join(', ')}`,
    );
  const point = named[0] ?? points.find(({ id }) => String(id) === word);
  if (point !== undefined) return point;
  const names = points.map(({ name }) => name);
  throw new NoSuchPoint(`There is no inventory point ${quote(word)}${suggest(word, names)}`);
}

export async function printPoints(client: DeckhandClient, out: Output): Promise<void> {
  const points = await listPoints(client);
  const rows = points.map(({ id, name, items }) => {
    const quantities = Object.values(items);
    return [id, name, quantities.length, quantities.reduce((sum, quantity) => sum + quantity, 0)];
  });
  out.result(points, () => {
    if (points.length > 0) out.table(['ID', 'POINT', 'ITEMS', 'PIECES'], rows);
    else out.note('No inventory yet. Start with: deckhand inventory import <point> <file> --create-missing');
  });
}

export async function printStock(client: DeckhandClient, word: string, out: Output): Promise<void> {
  const point = await findPoint(client, word);
  const items = await client.api('GET', '/api/inventory_items/');
  const stock = Object.entries(point.items).flatMap(([id, quantity]) =>
    items[id] ? [{ ...items[id], quantity }] : [],
  );
  const rows = stock.map((item) => [item.id, item.name, item.part_number, item.quantity]);
  out.result({ ...point, items: stock }, () => out.table(['ID', 'ITEM', 'PART NUMBER', 'QUANTITY'], rows));
}
