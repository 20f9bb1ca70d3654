import t from 'tap';
import { apiClient } from '../support/api.js';
import { startCappedDaemon } from '../support/capped.js';
import { readTables } from '../support/tables.js';

const MOST = 2_147_483_647;
const daemon = await startCappedDaemon(t);
const api = await apiClient(daemon);
const { body: item } = await api.put('/api/inventory_items/', { name: 'Fan' });
const { body: point } = await api.put('/api/inventory/', { name: 'Shelf', items: { [item.id]: 0 } });
const [itemPath, pointPath] = [`/api/inventory_items/${item.id}`, `/api/inventory/${point.id}`];
const text = (length) => 'x'.repeat(length);
const inventory = async () =>
  Object.entries(await readTables(daemon.sql)).filter(([name]) => name.startsWith('inventory_'));

const editItem =
  (field, valueOf = Number) =>
  (size) =>
    api.patch(itemPath, { [field]: valueOf(size) });
const post = (verb, fields) => api.post(`${pointPath}/${verb}`, { item_id: item.id, ...fields });

// What is tried, the word by which its refusal names it, its limit, and the request.
const LIMITS = [
  ...['name', 'part_number', 'brand', 'type'].map((field) => ['an item', field, 255, editItem(field, text)]),
  ['an item', 'notes', 4000, editItem('notes', text)],
  ['an item', 'price', 1e12, editItem('price')],
  ['an item', 'min_on_hand_qty', MOST, editItem('min_on_hand_qty')],
  ['a point', 'name', 255, (size) => api.patch(pointPath, { name: text(size) })],
  ['an adjustment', 'note', 255, (size) => post('adjust', { delta: 1, note: text(size) })],
  ['a count', 'note', 255, (size) => post('count', { quantity: 5, note: text(size) })],
  ['a count', 'quantity', MOST, (quantity) => post('count', { quantity })],
  ['a point', 'items', MOST, (quantity) => api.patch(pointPath, { items: { [item.id]: quantity } })],
  ['the history', 'limit', 1000, (limit) => api.get(`/api/inventory/history?limit=${limit}`)],
];

for (const [subject, field, limit, send] of LIMITS) {
  t.test(`${field} of ${subject}: ${limit}`, async (t) => {
    t.equal((await send(limit)).status, 200);
    const before = await inventory();
    const { status, body } = await send(limit + 1);
    t.match([status, body.error], [400, new RegExp(`${field}.*\\b${limit}\\b`)]);
    t.strictSame(await inventory(), before);
  });
}

t.test('an adjustment reaches the largest quantity, and does not pass it', async (t) => {
  await post('count', { quantity: MOST - 1 });
  t.equal((await post('adjust', { delta: 1 })).status, 200);
  t.match(await post('adjust', { delta: 1 }), { status: 409, body: { error: `more than ${MOST}` } });
  t.strictSame((await api.get(pointPath)).body.items, { [item.id]: MOST });
});

t.test('a page of the history has 100 records, or up to 1,000', async (t) => {
  await daemon.sql`
    insert into inventory_changes (username, cause, note, point_id, point_name, item_id, item_name)
    select 'seed', 'edit', '', 0, '', 0, '' from generate_series(1, 1001)`;
  const page = async (query) => (await api.get(`/api/inventory/history?username=seed${query}`)).body;
  t.equal((await page('')).changes.length, 100);
  const { changes, next } = await page('&limit=1000');
  t.equal(changes.length, 1000);
  t.match(await page(`&before=${next}`), { changes: { length: 1 }, next: null });
});

t.test('afterwards', (t) => daemon.checkSurvived(t));
