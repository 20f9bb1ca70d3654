import t from 'tap';
import { startInventory } from '../../support/inventory.js';

const { api, addItem, addPoint, stockOf, historyOf } = await startInventory(t);
const adjust = (point, item, delta, options) =>
  api.post(`/api/inventory/${point}/adjust`, { item_id: item, delta }, options);
const lowStock = async () =>
  Object.values((await api.get('/api/alerts/')).body).filter(({ key }) => key.startsWith('LowStockAlert'));

t.test('points and items, with each change on the bus', async (t) => {
  t.strictSame((await api.get('/api/inventory/')).body, {});
  const bus = await api.bus();
  const heard = (event, type) => bus.next((message) => message.event === event && message.type === type);

  const { status, body: item } = await api.put('/api/inventory_items/', { name: ' Fan ', price: 9.95 });
  t.equal(status, 201);
  t.strictSame(item, {
    id: item.id,
    name: 'Fan',
    part_number: '',
    brand: '',
    type: '',
    notes: '',
    price: 9.95,
    min_on_hand_qty: 0,
  });
  t.hasStrict(await heard('object', 'InventoryItem'), { object: item, new: true });
  const edited = (await api.patch(`/api/inventory_items/${item.id}`, { brand: 'Acme', price: '' })).body;
  t.strictSame(edited, { ...item, brand: 'Acme', price: null });
  t.strictSame((await api.get('/api/inventory_items/')).body, { [item.id]: edited });

  const { body: point } = await api.put('/api/inventory/', { name: 'Rack "4"' });
  t.strictSame(point, { id: point.id, name: 'Rack "4"', items: {} });
  t.hasStrict(await heard('object', 'InventoryPoint'), { object: point, new: true });
  const stocked = (await api.patch(`/api/inventory/${point.id}`, { items: { [item.id]: '3' } })).body;
  t.strictSame(stocked, { ...point, items: { [item.id]: 3 } });
  t.strictSame((await api.get('/api/inventory/')).body, { [point.id]: stocked });

  t.equal((await api.delete(`/api/inventory_items/${item.id}`)).status, 204);
  t.equal((await api.delete(`/api/inventory/${point.id}`)).status, 204);
  t.equal((await heard('delete', 'InventoryPoint')).id, point.id);
  t.strictSame(
    bus.messages.filter(({ type }) => type.startsWith('Inventory')).map(({ object, id }) => object ?? id),
    [item, edited, point, stocked, point, item.id, point.id],
  );
  bus.close();
});

t.test('bad requests change nothing', async (t) => {
  const item = await addItem('Tray');
  const point = await addPoint({ [item]: 1 });
  for (const body of [{}, { name: ' ' }, { name: 'x'.repeat(256) }])
    t.equal((await api.put('/api/inventory/', body)).status, 400);
  for (const items of [
    { [item]: -1 },
    { [item]: 1.5 },
    { [item]: 2 ** 31 },
    { x: 1 },
    { 999_999: 1 },
    [],
    null,
  ]) {
    t.equal(
      (await api.patch(`/api/inventory/${point}`, { name: 'Other', items })).status,
      400,
      JSON.stringify(items),
    );
  }
  for (const fields of [
    { price: -1 },
    { price: 1e12 + 1 },
    { notes: 'x'.repeat(4001) },
    { min_on_hand_qty: 2 ** 31 },
  ]) {
    t.equal((await api.patch(`/api/inventory_items/${item}`, fields)).status, 400);
  }
  t.equal((await adjust(point, 999_999, 1)).status, 400);
  t.equal((await adjust(point, item, 2 ** 31 - 1)).status, 409);
  t.strictSame((await api.get(`/api/inventory/${point}`)).body, {
    id: point,
    name: 'Shelf',
    items: { [item]: 1 },
  });

  for (const path of ['/api/inventory/999999', '/api/inventory_items/999999']) {
    t.strictSame(
      [await api.get(path), await api.patch(path, {}), await api.delete(path)].map(({ status }) => status),
      [404, 404, 404],
    );
  }
  t.equal((await adjust(999_999, item, 1)).status, 404);
});

t.test('shop changes quantities and nothing else', async (t) => {
  const item = await addItem('Rail');
  const point = await addPoint({ [item]: 2 });
  const [audit, shop] = [{ key: await api.keyFor('audit') }, { key: await api.keyFor('shop') }];
  t.equal((await api.get(`/api/inventory/${point}`, audit)).status, 200);
  t.equal((await adjust(point, item, -1, audit)).status, 403);
  t.equal((await adjust(point, item, -1, shop)).body.items[item], 1);
  const { body } = await api.patch(`/api/inventory/${point}`, { name: 'Mine', items: { [item]: 7 } }, shop);
  t.strictSame(body, { id: point, name: 'Shelf', items: { [item]: 7 } });
  t.equal((await api.put('/api/inventory_items/', { name: 'Mine' }, shop)).status, 403);
  t.equal((await api.delete(`/api/inventory/${point}`, shop)).status, 403);
});

t.test('concurrent adjustments all count and stop at zero', async (t) => {
  const item = await addItem('Screw');
  const point = await addPoint({ [item]: 20 });
  const answers = await Promise.all(Array.from({ length: 30 }, () => adjust(point, item, -1)));
  const left = answers.filter(({ status }) => status === 200).map(({ body }) => body.items[item]);
  t.strictSame(
    left.sort((a, b) => a - b),
    [...Array(20).keys()],
  );
  t.equal(answers.filter(({ status, body }) => status === 409 && body.quantity === 0).length, 10);
  t.strictSame(await stockOf(point), { [item]: 0 });
});

t.test('the record of changes outlives the point', async (t) => {
  const [item, other] = [await addItem('Cable'), await addItem('Clip')];
  const point = await addPoint({ [item]: 5, [other]: 1 });
  const key = await api.keyFor('shop');
  const { username } = (await api.get('/api/', { key })).body.user;
  await api.post(`/api/inventory/${point}/adjust`, { item_id: item, delta: -2, note: 'bay 3' }, { key });
  await api.post(`/api/inventory/${point}/count`, { item_id: item, quantity: 9 });
  await api.patch(`/api/inventory/${point}`, { items: { [item]: 9 } });
  await api.delete(`/api/inventory/${point}`);

  const changes = await historyOf(point);
  t.strictSame(
    changes
      .slice(0, 4)
      .map((change) => [change.cause, change.item_name, change.old_quantity, change.new_quantity]),
    [
      ['delete', 'Cable', 9, null],
      ['edit', 'Clip', 1, null],
      ['edit', 'Cable', 3, 9],
      ['adjust', 'Cable', 5, 3],
    ],
  );
  t.hasStrict(changes[3], { username, note: 'bay 3', point_name: 'Shelf' });
  t.ok(Math.abs(changes[3].changed_at - Date.now() / 1000) < 600);

  const page = async (query) => (await api.get(`/api/inventory/history?item_id=${item}&${query}`)).body;
  const first = await page('limit=3');
  t.hasStrict(await page(`before=${first.next}`), {
    changes: [{ old_quantity: null, new_quantity: 5 }],
    next: null,
  });
  t.strictSame((await page(`username=${username}`)).changes, [changes[3]]);
});

t.test('an alert stands while the total is below the minimum', async (t) => {
  const item = await addItem('PSU');
  const [shelf, site] = [await addPoint({ [item]: 2 }), await addPoint({ [item]: 1 })];
  await api.patch(`/api/inventory_items/${item}`, { min_on_hand_qty: 3 });
  t.strictSame(await lowStock(), [], 'at the minimum');

  await adjust(shelf, item, -1);
  t.match(await lowStock(), [
    { key: `LowStockAlert?item=${item}`, message: 'Stock of PSU is low: 2 on hand, and the minimum is 3' },
  ]);
  t.strictSame(Object.keys((await api.get('/api/inventory_items/low')).body), [String(item)]);
  await adjust(site, item, 1);
  t.strictSame(await lowStock(), [], 'restocked elsewhere');

  await api.delete(`/api/inventory/${site}`);
  t.match(await lowStock(), [{ message: /1 on hand/ }]);
  await api.delete(`/api/inventory_items/${item}`);
  t.strictSame(await lowStock(), [], 'deleted');
  const history = await api.get(
    `/api/alerts/history?key=${encodeURIComponent(`LowStockAlert?item=${item}`)}`,
  );
  t.match(history.body, [{ outcome: 'forgotten' }, { outcome: 'cleared', recovery: /no longer below/ }]);
});
