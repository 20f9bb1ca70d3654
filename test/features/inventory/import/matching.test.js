import t from 'tap';
import { gives, plan } from '../../../support/import-plan.js';

const ITEMS = [
  ['Fan', 'F-80'],
  ['Fan', 'F-120'],
  ['Disk', 'WD40'],
  ['Cable'],
  ['Tray', 'T1'],
  ['tray', 'T2'],
];
const row = (cells, options) => plan(`name,Part Number,qty\n${cells},5`, ITEMS, options);

t.test('by name, by part number, or by both', async (t) => {
  const found = {
    'Disk,': 3,
    ',wd40': 3,
    'Disk,WD40': 3,
    'Old name,WD40': 3,
    'Disk,n/a': 3,
    'Fan,F-120': 2,
    'Cable,C-1': 4,
    'tray,': 6,
  };
  for (const [cells, id] of Object.entries(found)) await gives(t, cells, row(cells), { [id]: 5 });
  const missed = {
    'Bolt,B1': 'unknown',
    'Disk,WD80': 'unknown',
    'Fan,': 'ambiguous',
    'TRAY,': 'ambiguous',
    'Disk,F-80': 'conflict',
    'Cable,WD40': 'conflict',
  };
  for (const [cells, code] of Object.entries(missed)) await gives(t, cells, row(cells), {}, [`2 ${code}`]);
});

t.test('every header of the part number', async (t) => {
  for (const header of ['part_number', 'Part Number', 'PARTNUMBER', 'Part No.', 'Part #', 'Barcode']) {
    await gives(t, header, plan(`QUANTITY,${header}\n5,WD40`, ITEMS), { 3: 5 });
  }
  await gives(t, 'both', plan('part number,barcode,qty\nWD40,111,5\nX,T1,6', ITEMS), { 3: 5, 5: 6 });
});

t.test('part numbers that a spreadsheet turned into numbers', async (t) => {
  const numbers = [
    '000123',
    '12.10',
    '5E3',
    '4006381333931',
    '5901234123457',
    '5901234123464',
    '007',
    '0007',
    '98765432109876543210',
  ];
  const items = numbers.map((number, index) => [`Item ${index + 1}`, number]);
  const find = (cell, name = '') => plan(`name;barcode;qty\n${name};${cell};1`, items);
  const found = {
    123: 1,
    '123.0': 1,
    '="000123"': 1,
    12.1: 2,
    '5.00E+03': 3,
    5000: 3,
    '4.00638E+12': 4,
    '4,01E+12': 4,
    98765432109876500000: 9,
  };
  for (const [cell, id] of Object.entries(found)) await gives(t, cell, find(cell), { [id]: 1 });
  for (const cell of ['7', '5.90123E+12']) await gives(t, cell, find(cell), {}, ['2 ambiguous']);
  for (const cell of ['0123', '4E+12', '98765432109876543211'])
    await gives(t, cell, find(cell), {}, ['2 unknown']);
  await gives(t, 'the name decides', find('5.90123E+12', 'Item 6'), { 6: 1 });
});

t.test('an item on two rows', async (t) => {
  const file = 'name,barcode,qty\nDisk,,2\nCable,,1\n,WD40,3\n';
  await t.rejects(plan(file, ITEMS), /Row 4: "WD40" is a duplicate of row 2/);
  await gives(t, 'summed', plan(`${file}Disk,,\n`, ITEMS, { sumDuplicates: true }), { 3: 5, 4: 1 }, [
    '5 blank_quantity',
  ]);
  await t.rejects(
    plan(`${file}Disk,,2147483643`, ITEMS, { sumDuplicates: true }),
    /Row 5: .* add up to more/,
  );
});

t.test('new items', async (t) => {
  const create = (file, options) => plan(file, ITEMS, { createMissing: true, ...options });
  const { created, unmatched } = await create(
    'name;barcode;qty;Brand;Type;Price;Min on hand qty\nSSD;S1;2;Acme;disk;$1,299.50;4\n;P-9;0;;;TBD;\nFan;;1\nDisk;T1;1\nCables;;\nTotal;;4',
  );
  t.strictSame(created, [
    {
      name: 'SSD',
      part_number: 'S1',
      brand: 'Acme',
      type: 'disk',
      notes: '',
      price: 1299.5,
      min_on_hand_qty: 4,
      quantity: 2,
    },
    {
      name: 'P-9',
      part_number: 'P-9',
      brand: '',
      type: '',
      notes: 'price: TBD',
      price: null,
      min_on_hand_qty: 0,
      quantity: 0,
    },
  ]);
  t.strictSame(unmatched, ['4 ambiguous', '5 conflict', '6 blank_quantity']);

  await t.rejects(create('name,qty\nSSD,1\nssd ,2'), /Row 3: .*duplicate of row 2/);
  await t.rejects(create('barcode,qty\n4.00638E+12,1'), /Row 2: the spreadsheet has rounded/);
  t.equal((await create(`name,qty\n${'x'.repeat(255)},1`)).created.length, 1);
  await t.rejects(create(`name,qty\n${'x'.repeat(256)},1`), /Row 2: a text is longer than 255/);
});

t.test('rows of one new item meet as they would once it exists', async (t) => {
  const file = 'name,barcode,qty\nSSD,S1,1\nSSD,,2\nSolid state disk,S1,4\nSSD 2,S2,8';
  await t.rejects(plan(file, [], { createMissing: true }), /Row 3: .*duplicate of row 2/);
  const { created } = await plan(file, [], { createMissing: true, sumDuplicates: true });
  t.strictSame(
    created.map(({ name, quantity }) => [name, quantity]),
    [
      ['SSD', 7],
      ['SSD 2', 8],
    ],
  );
});
