import t from 'tap';
import { gives, plan } from '../../../support/import-plan.js';
import { seeded } from '../../../support/random.js';
import { workbook } from '../../../support/workbook.js';

const ITEMS = [
  ['Cooling fan', 'FAN-120'],
  ['Power supply', 'PSU-750'],
  ['Blue pen', '4006381333931'],
  ['Drive tray', '651687-001'],
];
const FAN = { 1: 12 };
const read = (file, options) => plan(file, ITEMS, options);
const create = async (file, items = []) => (await plan(file, items, { createMissing: true })).created;
const book = (rows, more, options) => workbook([{ rows, ...more }], options);
const styled = (value, style = 1) => ({ attributes: `s="${style}"`, xml: `<v>${value}</v>` });
const words = (text) => text.split(/\s*\|\s*/);

t.test('everyday headers', async (t) => {
  const misread = [];
  const check = async (header, row) => {
    const { counts } = await read(`${header}\n${row}`).catch(() => ({}));
    if (counts?.[1] !== 12) misread.push(header);
  };
  for (const title of words(`On hand|In Stock|Count|Stock|Qty on hand|QtyOnHand|qty_in_stock|Current stock level|Amount|
    Available|Units|No. in stock|Qty left|Qty (Berlin)|Qty (total)|Count Dec|Total qty|Menge|Anzahl|Stückzahl|Ist-Bestand|Bestand [Stk.]|
    Cantidad|Existencias|Quantità|Q.tà|Giacenza`))
    await check(`Name;${title}`, 'Cooling fan;12');
  for (const title of words(
    'Description|Product|Part|Part name|Bezeichnung|Artikel|Nombre|Descripción|Nome|Articolo',
  ))
    await check(`${title};Qty`, 'Cooling fan;12');
  for (const title of words(
    'P/N|SKU|MPN|Model No.|Item #|EAN|Art.-Nr.|Teilenummer|Nº de pieza|Código|Codice articolo',
  ))
    await check(`${title};Qty`, 'FAN-120;12');
  t.same(misread, []);
});

t.test('another figure is never the stock', async (t) => {
  for (const title of words(
    'Qty (on order)|Qty (min)|Min qty|Quantity [reserved]|Stock value|Port count|Menge (bestellt)|Amount (€)|Old count',
  )) {
    await gives(t, title, read(`Name;${title};On hand\nCooling fan;500;12`), FAN);
    await t.rejects(
      read(`Name;${title}\nCooling fan;500`),
      /needs a column "quantity".*quantity_column=/,
      title,
    );
  }
});

t.test("the specification's names come first", async (t) => {
  for (const title of words('Amount|Available|Qty (Berlin)|Total qty|Pin count|Units'))
    await gives(t, title, read(`Name;${title};Qty\nCooling fan;500;12`), FAN);
  for (const [header, row] of [
    ['Description,Name,Qty', 'Power supply,Cooling fan,12'],
    ['SKU,Part number,Qty', 'PSU-750,FAN-120,12'],
    ['Part number,Description,Qty', 'FAN-120,Power supply,12'],
    ['Name,In stock,Qty', 'Cooling fan,yes,12'],
    ['Name,EAN,Qty', 'Cooling fan,5901234123457,12'],
    ['Product,Count\nFans,1\nName,Qty', 'Cooling fan,12'],
  ])
    await gives(t, header, read(`${header}\n${row}`), FAN);
  await gives(t, "a shop's numbers", read('Name,SKU,Qty\nCooling fan,S1,12\nPower supply,S2,3'), {
    1: 12,
    2: 3,
  });
});

t.test('two columns that could each be the stock', async (t) => {
  const counted = 'Product,Barcode,Quantity,Counted Quantity\n[FAN-120] Cooling fan,FAN-120,100,12';
  await t.rejects(read(counted), {
    status: 400,
    message: /"Quantity" and "Counted Quantity" could each be the stock; choose one with \?quantity_column=/,
    extra: { headers: ['Product', 'Barcode', 'Quantity', 'Counted Quantity'] },
  });
  await gives(t, 'chosen', read(counted, { columns: { quantity: 'counted quantity' } }), FAN);
  for (const other of ['', '12.0'])
    await gives(t, 'they agree', read(`Name,Qty,Count\nCooling fan,12,${other}`), FAN);
  const late = `Name,Qty,Count\n${'Blue pen,1,1\n'.repeat(300)}Cooling fan,1,2`;
  await t.rejects(read(late, { sumDuplicates: true }), /could each be/);
  for (const title of ['Count Dec', 'Available', 'Qty shelf B'])
    await t.rejects(
      read(
        book(
          [
            ['Name', 'Qty', title],
            ['Cooling fan', 99, 12],
          ],
          { hidden: 2 },
        ),
      ),
      /could each be/,
      title,
    );
  await gives(
    t,
    'a hidden rival',
    read(
      book(
        [
          ['Name', 'Count', 'Qty'],
          ['Cooling fan', 99, 12],
        ],
        { hidden: 2 },
      ),
    ),
    FAN,
  );
});

t.test('sheets', async (t) => {
  const sheet = (name, title, quantity, state) => ({
    name,
    state,
    rows: [
      ['Name', title],
      ['Cooling fan', quantity],
    ],
  });
  const old = sheet('Old', 'Qty', 500, 'hidden');
  await gives(t, 'a hidden one', read(workbook([sheet('New', 'Qty on hand', 12), old])), FAN);
  await gives(t, 'expenses', read(workbook([sheet('Costs', 'Amount', 5), sheet('New', 'Qty', 12)])), FAN);
  for (const sheets of [
    [sheet('New', 'Shelf', 12), old],
    [sheet('New', 'On hand', 12), sheet('Old', 'Qty', 5)],
  ])
    await t.rejects(read(workbook(sheets)), {
      message: /\("New", "Old"\)/,
      extra: { sheets: ['New', 'Old'] },
    });
});

t.test('a header of two rows', async (t) => {
  const rows = (first, second) => [
    ['Name', 'Quantity'],
    [null, first, second],
    ['Cooling fan', 2, 12],
  ];
  await gives(t, 'merged', read(book(rows('Minimum', 'On hand'), { merged: ['A1:A2', 'B1:C1'] })), FAN);
  await t.rejects(read(book(rows('Berlin', 'Paris'))), /"Quantity \(Berlin\)" and "Quantity \(Paris\)"/);
  await gives(
    t,
    'chosen',
    read(book(rows('Berlin', 'Paris')), { columns: { quantity: 'Quantity (Paris)' } }),
    FAN,
  );
  await gives(t, 'below any title', read('Name,Lager,\n,Min,Qty\nCooling fan,2,12'), FAN);
  await t.rejects(read('Name,Qty\n,on order\nCooling fan,2'), /needs a column "quantity"/);
  t.match(await create('Name,Quantity,Quantity\n,Min,In stock\nFan,2,12'), [
    { min_on_hand_qty: 2, quantity: 12 },
  ]);
});

t.test('merged cells', async (t) => {
  const bins = (second) => [
    ['Name', 'Bin', 'Qty'],
    ['Cooling fan', 'A1', 6],
    [null, 'A2', second],
    ['Power supply', 'B1', 3],
  ];
  const file = book(bins(6), { merged: ['A2:A3'] });
  await gives(t, 'summed', read(file, { sumDuplicates: true }), { 1: 12, 2: 3 });
  await t.rejects(read(file), /Row 3: "Cooling fan" is a duplicate of row 2/);
  await gives(t, 'a merged quantity', read(book(bins(null), { merged: ['A2:A3', 'C2:C3'] })), { 1: 6, 2: 3 });
  await gives(t, 'saved as CSV', read(bins(6).join('\n')), { 1: 6, 2: 3 }, ['3 unnamed']);
  const group = [
    ['Name', 'Part number', 'Qty'],
    ['Cooling fan', 'FAN-120', 12],
    [null, 'PSU-750', 3],
  ];
  await gives(t, "a group's name", read(book(group, { merged: ['A2:A3'] })), { 1: 12, 2: 3 });
});

t.test('a row never sets the stock of another product', async (t) => {
  for (const file of [
    'Name,Barcode,Qty\nRed marker,4.00638E+12,40',
    'Name,P/N,Qty\nPower supply,PSU-1200,9',
    'Name,SKU,Qty\nPower supply,PSU-1200,9',
    'Name,Model,Qty\nFan grille,FAN-120,9',
  ])
    await gives(t, file, read(file), {}, ['2 unknown']);
  await gives(t, 'the name agrees', read('Name,Barcode,Qty\nblue pen,4.00638E+12,4'), { 3: 4 });
  await gives(t, 'no digit is lost', read('Name,Barcode,Qty\nPen,4.006381333931E+12,4'), { 3: 4 });
  t.equal((await create('Name,Model,Qty\nToner black,TN-1,1\nToner cyan,TN-1,2')).length, 2);
});

t.test('a cell reads as it is shown', async (t) => {
  const numbered = (value, format) =>
    book(
      [
        ['Part Number', 'Qty'],
        [styled(value), styled(4)],
      ],
      {},
      { formats: [format] },
    );
  await gives(t, 'a known item', read(numbered(651687001, '000000\\-000'), { createMissing: true }), {
    4: 4,
  });
  for (const [value, format, shown] of [
    [42, '"PN-"0000', 'PN-0042'],
    [1234567, '00-00', '12345-67'],
    [1234, '[Blue]## ###_);0', '1 234'],
    [12.1, '0.00', '12.10'],
    [1234, '#,##0', '1234'],
  ])
    t.match(
      await create(numbered(value, format)),
      [{ part_number: new RegExp(`^${shown}$`), quantity: 4 }],
      format,
    );
  const dated = book(
    [
      ['Name', 'Part Number', 'Qty'],
      ['Bracket', styled(46307), 4],
    ],
    {},
    { formats: ['yyyy-mm-dd'] },
  );
  await t.rejects(create(dated), /Row 2: .* into the date 2026-10-12/);
  await t.rejects(create('Name,Barcode,Qty\nBracket,12-Oct,4'), /Row 2: .* into the date/);
  await t.rejects(create('Name,Qty\n#REF!,4'), /Row 2: .*formula error/);
});

t.test('parts lists', async (t) => {
  const fan = { name: 'Cooling fan', part_number: 'FAN-120', quantity: 12 };
  t.hasStrict(await create('Item,Qty,Part Number,Description\n1,12,FAN-120,Cooling fan\n2,3,PSU-750,PSU'), [
    fan,
    { name: 'PSU' },
  ]);
  t.hasStrict(await create('Pos.,Qty.,Part number,Part name,Supplier\n1,12,FAN-120,Cooling fan,Acme'), [fan]);
  t.hasStrict(await create('Item No.,Qty,Description\n1,12,Cooling fan'), [{ ...fan, part_number: '' }]);
  t.hasStrict(await create('Item,Qty,Description\n7400,12,NAND'), [{ name: '7400', notes: 'NAND' }]);
});

// The headers are those that each program's source gives its exports, less some that play no part.
const EXPORTS = {
  'InvenTree parts': [
    'ID,Category,Category Name,Description,Full name,IPN,Minimum Stock,Name,Units,Minimum Cost,In Stock,On Order,Stock Items,Total Stock,External Stock,Unallocated Stock,Variant Stock',
    '7,3,Fans,Quiet,FAN-120 | Cooling fan,FAN-120,5.0,Cooling fan,,9.5,12.0,4.0,2,12.0,0.0,10.0,0.0',
    { type: 'Fans', notes: 'Quiet', min_on_hand_qty: 5, price: 9.5 },
  ],
  'InvenTree stock': [
    'ID,Part,Quantity,In Stock,Supplier Part Number,Manufacturer Part Number,Allocated Quantity,Location.Name,Part.IPN,Part.Name,Part.Description',
    '1,7,12.00000,True,S-1,,2.0,Rack,FAN-120,Cooling fan,Quiet',
    { notes: 'Quiet' },
  ],
  'Snipe-IT components': [
    'Name,Serial,Category,Model No.,Manufacturer,Min. QTY,Total,Remaining,% Remaining,Location,Order Number,Purchase Cost,Total Cost',
    'Cooling fan,,Fans,FAN-120,Acme,5,20,12,60,Rack,1,9.50,190.00',
    { type: 'Fans', brand: 'Acme', min_on_hand_qty: 5, price: 9.5 },
  ],
  'Snipe-IT consumables': [
    'Item Name,Category,Manufacturer,Model Number,Item No.,Quantity,Min QTY,Purchase Cost',
    'Cooling fan,Fans,Acme,FAN-120,4711,12,5,9.50',
    { type: 'Fans', brand: 'Acme', min_on_hand_qty: 5, price: 9.5 },
  ],
  'Part-DB export': [
    'name;description;comment;category.name;category.full_name;manufacturer.name;manufacturer_product_number;ipn;gtin;partLots.0.instock_unknown;partLots.0.amount;minamount;total_instock',
    'Cooling fan;Quiet;;Fans;Spares → Fans;Acme;FAN-120;;;0;7;5;12',
    { type: 'Fans', brand: 'Acme', notes: 'Quiet', min_on_hand_qty: 5 },
  ],
  'Part-DB table': [
    'Name,Id,IPN,Description,Category,Manufacturer,Storage locations,Amount,Min. Amount,Measurement Unit,MPN',
    'Cooling fan,1,,Quiet,Fans,Acme,Rack,12,5,,FAN-120',
    { type: 'Fans', brand: 'Acme', min_on_hand_qty: 5 },
  ],
  Homebox: [
    'HB.import_ref,HB.location,HB.asset_id,HB.name,HB.quantity,HB.description,HB.notes,HB.purchase_price,HB.manufacturer,HB.model_number,HB.serial_number,HB.sold_price',
    ',Rack,000-001,Cooling fan,12,Quiet,Spare,9.5,Acme,FAN-120,,0',
    { brand: 'Acme', notes: 'Spare', price: 9.5 },
  ],
  'Odoo products': [
    'Name,Internal Reference,Sales Price,Cost,Product Category,Quantity On Hand,Forecasted Quantity',
    'Cooling fan,FAN-120,15.0,9.5,Fans,12.0,30.0',
    { type: 'Fans', price: 9.5 },
  ],
  'Odoo stock': [
    'Location,Product,Available Quantity,On Hand Quantity,Reserved Quantity,Counted Quantity,Difference',
    'WH/Stock,[FAN-120] Cooling fan,10.0,12.0,2.0,,0.0',
    {},
  ],
};

t.test('exports of other programs', async (t) => {
  for (const [program, [header, row, details]] of Object.entries(EXPORTS)) {
    const file = `${header}\n${row}\n`;
    t.hasStrict(
      await create(file),
      [{ name: 'Cooling fan', part_number: 'FAN-120', quantity: 12, ...details }],
      program,
    );
    await gives(t, program, read(file), FAN);
  }
});

t.test('the caller names columns', async (t) => {
  const file = 'Spares;2026\nWhat;Shelf;Shelf;;P/N\nCooling fan;1;12;x;X-1';
  await t.rejects(read(file), { extra: { headers: ['What', 'Shelf @B', 'Shelf @C', '@D', 'P/N'] } });
  const { counts, reading } = await read(file, {
    columns: { name: 'what', quantity: 'Shelf @C', part_number: 'none' },
  });
  t.strictSame(
    [counts, reading.columns, reading.ignored_columns],
    [FAN, { name: 'What', quantity: 'Shelf @C' }, ['Shelf @B', '@D', 'P/N']],
  );
  for (const [columns, message] of [
    [{ name: 'What', quantity: 'Shelf' }, /"Shelf @B" and "Shelf @C" mean the same/],
    [{ name: 'What', quantity: 'Bin' }, /Row 2 has no column "Bin"; it has "What"/],
    [{ name: 'What', quantity: '@A' }, /chosen for two fields/],
    [{ price: 'Shelf' }, /price_column=, so it needs \?create_missing=1/],
  ])
    await t.rejects(read(file, { columns }), message);
  const headless = 'Cooling fan,12\nBlue pen,TBD\nPower supply,3';
  await t.rejects(read(headless, { columns: { name: '@A', quantity: '@B' } }), { status: 400 });
});

t.test('the order of columns changes nothing, and each is used or named as ignored', async (t) => {
  const random = seeded(15);
  const faults = [];
  for (const [header, row] of Object.values(EXPORTS)) {
    const [titles, cells] = [header, row].map((line) => line.split(/[,;]/));
    for (let round = 0; round < 10; round++) {
      const order = random.shuffle([...titles.keys()]);
      const file = [titles, cells].map((line) => order.map((index) => line[index]).join('\t')).join('\n');
      const { counts, reading } = await read(file, { createMissing: random.chance(0.5) });
      const named = [...Object.values(reading.columns), ...reading.ignored_columns];
      if (counts[1] !== 12 || String(named.sort()) !== String(titles.toSorted())) faults.push(file);
    }
  }
  t.same(faults, []);
});
