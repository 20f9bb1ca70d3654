import { unzipSync } from 'fflate';
import Papa from 'papaparse';
import t from 'tap';
import { MAX_FILE_BYTES } from '../../../dist/common/inventory-limits.js';
import { isDisk } from '../../../dist/features/inventory/disk-type.js';
import { startInventory } from '../../support/inventory.js';
import { workbook } from '../../support/workbook.js';

const { api, daemon, addItem, addPoint, stockOf, historyOf, upload } = await startInventory(t);
const [fan, disk, cable] = [
  await addItem('Fan'),
  await addItem('Disk', { part_number: '0042' }),
  await addItem('Cable'),
];

async function form(...files) {
  const data = new FormData();
  data.set('comment', 'March');
  for (const [content, type] of files) data.append('upload', new Blob([content], { type }), 'stock');
  const encoded = new Response(data);
  return [await encoded.arrayBuffer(), { type: encoded.headers.get('content-type') }];
}

t.test('an import updates, adds, leaves alone and reports', async (t) => {
  const point = await addPoint({ [fan]: 1, [cable]: 8 });
  const file = 'name,barcode,qty\nFan,,4\n,42,2\nBolt,B-1,40\n';
  const unknown = {
    row: 4,
    values: { name: 'Bolt', part_number: 'B-1', quantity: 40 },
    code: 'unknown',
    reason: 'No item has this name or part number',
  };
  const reading = {
    format: 'csv',
    encoding: 'utf-8',
    separator: ',',
    header_row: 1,
    columns: { quantity: 'qty', name: 'name', barcode: 'barcode' },
    ignored_columns: [],
    headers: ['name', 'barcode', 'qty'],
  };

  t.strictSame((await upload(point, file, { query: '?dry_run=1' })).body, {
    not_matched: [unknown],
    changes: [
      { row: 2, item_id: fan, name: 'Fan', part_number: '', from: 1, to: 4 },
      { row: 3, item_id: disk, name: 'Disk', part_number: '0042', from: null, to: 2 },
    ],
    read_as: reading,
  });
  const refused = await upload(point, `${file}Cable,,-1`, {
    query: '?create_missing=1',
    headers: { 'accept-language': 'de' },
  });
  t.hasStrict(refused, { status: 400, body: { error: 'Zeile 5: Die Menge "-1" ist negativ', row: 5 } });
  t.strictSame(await stockOf(point), { [fan]: 1, [cable]: 8 });

  t.strictSame((await upload(point, file)).body, { not_matched: [unknown], read_as: reading });
  t.strictSame(await stockOf(point), { [fan]: 4, [disk]: 2, [cable]: 8 });
  t.equal((await historyOf(point)).filter(({ cause }) => cause === 'import').length, 2);
  t.equal((await upload(999_999, file)).status, 404);
  t.equal((await upload(point, file, { key: await api.keyFor('audit') })).status, 403);
  t.equal(
    (await upload(point, file, { key: await api.keyFor('shop'), query: '?create_missing=1' })).status,
    403,
  );
});

t.test('columns are chosen by parameters, and on the command line by flags', async (t) => {
  const point = await addPoint();
  const file = 'Name,Quantity,Counted,Bin\nFan,1,2,A\n';
  t.hasStrict(await upload(point, file), {
    status: 400,
    body: { headers: ['Name', 'Quantity', 'Counted', 'Bin'] },
  });
  t.hasStrict((await upload(point, file, { query: '?quantity_column=Quantity' })).body.read_as, {
    ignored_columns: ['Counted', 'Bin'],
  });
  t.strictSame(await stockOf(point), { [fan]: 1 });

  const cli = (...flags) =>
    daemon.cli(['inventory', 'import', String(point), '-', ...flags], { input: file });
  t.match(await cli(), { exitCode: 1, stderr: /choose one with --quantity-column$/ });
  t.match(await cli('--quantity-column', 'counted'), {
    exitCode: 0,
    stdout: /quantity from "Counted", name from "Name"\nColumns ignored: "Quantity", "Bin"\n/,
  });
  t.strictSame(await stockOf(point), { [fan]: 2 });
});

t.test('which types are spare disks', async (t) => {
  const disks = [
    'Disk',
    'HDD',
    'ssd',
    'NVMe',
    'drive',
    'Hard Drives',
    '3.5" SAS HDD',
    'SSD M.2',
    'Storage / SSDs',
    'Festplatte',
  ];
  const others = ['drive tray', 'Tape drive', 'SSD bracket', 'screwdriver', 'fan', ''];
  for (const type of [...disks, ...others]) await addItem(`A ${type}`, { type });
  const found = await daemon.sql`select type from inventory_items where ${isDisk(daemon.sql)} order by id`;
  t.same(
    Array.from(found, ({ type }) => type),
    disks,
  );
});

t.test('raw bodies and forms, under the types that clients send', async (t) => {
  const point = await addPoint();
  const csv = (quantity) => `name,qty\nFan,${quantity}`;
  const xlsx = (quantity) =>
    workbook([
      {
        rows: [
          ['name', 'qty'],
          ['Fan', quantity],
        ],
      },
    ]);
  const uploads = [
    [csv(0), { type: 'application/x-www-form-urlencoded' }],
    [csv(1), { type: 'text/plain; charset=UTF-8' }],
    [xlsx(2), { type: 'application/vnd.openxmlformats-officedocument.spreadsheetml.sheet' }],
    await form([csv(3), 'application/vnd.ms-excel']),
    await form([xlsx(4), 'application/octet-stream']),
  ];
  for (const [quantity, [body, options]] of uploads.entries()) {
    await upload(point, body, options);
    t.strictSame(await stockOf(point), { [fan]: quantity }, options.type);
  }

  const [whole, asForm] = await form([csv(12345), 'text/csv']);
  const refusals = [
    [csv(9), { type: 'application/json' }, /MIME type "application\/json"/],
    [...(await form([csv(9), 'image/png'])), /MIME type "image\/png"/],
    [...(await form()), /exactly one file/],
    [...(await form([csv(8)], [csv(9)])), /exactly one file/],
    [whole.slice(0, Buffer.from(whole).lastIndexOf('345\r\n')), asForm, /cut off/],
    [csv(9), { type: 'multipart/form-data' }, /malformed/],
  ];
  for (const [body, options, error] of refusals)
    t.match(await upload(point, body, options), { status: 400, body: { error } });
  t.equal((await upload(point, Buffer.alloc(MAX_FILE_BYTES + 1))).status, 413);
  t.strictSame(await stockOf(point), { [fan]: 4 });
});

t.test('new items reach the bus before their point, and their alerts are capped', async (t) => {
  const point = await addPoint();
  const bus = await api.bus();
  const rows = Array.from({ length: 1500 }, (_, index) => `Part ${index},1,${index < 103 ? 2 : 0}`);
  const file = ['name,qty,min_on_hand_qty', ...rows].join('\n');
  const twice = await Promise.all([1, 2].map(() => upload(point, file, { query: '?create_missing=1' })));
  t.strictSame(
    twice.map(({ body }) => body.not_matched),
    [[], []],
  );

  const { object } = await bus.next(({ type }) => type === 'InventoryPoint');
  const heard = bus.messages.filter(({ type }) => type === 'InventoryItem');
  t.strictSame(
    heard.map((message) => String(message.object.id)),
    Object.keys(object.items),
  );
  t.strictSame(Object.keys(await stockOf(point)).length, 1500, 'made once');
  t.hasStrict(heard[0], {
    new: true,
    object: (await api.get(`/api/inventory_items/${heard[0].object.id}`)).body,
  });
  bus.close();

  const alerts = async () =>
    Object.values((await api.get('/api/alerts/')).body).filter(({ key }) => key.startsWith('LowStock'));
  t.equal((await alerts()).length, 101);
  t.match(
    (await alerts()).find(({ key }) => key === 'LowStockAlert'),
    { message: /low on stock: 3$/ },
  );
  await upload(point, file.replaceAll(',1,', ',2,'));
  t.strictSame(await alerts(), []);
});

t.test('an export runs no formula and imports back unchanged', async (t) => {
  const names = [
    '=1+1',
    "'=2+2",
    '@SUM(A1)',
    '-5 V',
    '+x',
    'a;"b",\nc',
    'Total',
    'name',
    '_x0041_ <&>',
    '硬盘',
    'Twin',
    'Twin',
    '# 7',
  ];
  const items = {};
  for (const [index, name] of names.entries()) {
    items[await addItem(name, { part_number: index === 0 ? '=cmd|x' : '', notes: '\t=HYPERLINK("x")\x01' })] =
      index * 500;
  }
  const source = await addPoint(items, 'Bay/Ü');

  for (const format of ['csv', 'xlsx']) {
    const { headers, bytes } = await daemon.http('GET', `/api/inventory/${source}/export?format=${format}`);
    t.match(headers['content-disposition'], `attachment; filename="Bay__.${format}"`);
    const copy = await addPoint();
    t.strictSame((await upload(copy, bytes, { type: headers['content-type'] })).body.not_matched, []);
    t.strictSame(await stockOf(copy), items, format);
    if (format === 'csv') {
      t.strictSame(
        Papa.parse(bytes.toString())
          .data.flat()
          .filter((cell) => /^\s*[=+\-@]/.test(cell)),
        [],
      );
    } else t.notMatch(Buffer.from(unzipSync(bytes)['xl/worksheets/sheet1.xml']).toString(), /<f[ >]/);
  }
  t.equal((await api.get('/api/inventory/999999/export')).status, 404);
});
