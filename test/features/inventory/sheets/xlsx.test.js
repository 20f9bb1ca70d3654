import t from 'tap';
import { MAX_SHEETS, MAX_UNPACKED_BYTES } from '../../../../dist/common/inventory-limits.js';
import { gives, plan } from '../../../support/import-plan.js';
import { workbook, workbookParts, zipParts } from '../../../support/workbook.js';

const ITEMS = ['Fan & grille', '電源'];
const HEADER = ['Name', 'Qty'];
const rows = [HEADER, ['Fan & grille', 4], ['電源', 3]];
const CLEAN = { 1: 4, 2: 3 };
const withRows = (...below) => [{ rows: [HEADER, ...below] }];

t.test('the forms that programs write', async (t) => {
  const rich = '<r><rPr><b/></rPr><t>Fan </t></r>\n<r><t><![CDATA[& grille]]></t></r>';
  const phonetic = '<t>電_x6E90_</t><rPh sb="0" eb="2"><t>デンゲン</t></rPh>';
  const shared = (index) => ({ attributes: 't="s"', xml: `<v>${index}</v>` });
  const inline = (xml) => ({ attributes: 't="inlineStr"', xml: `<is>${xml}</is>` });
  const unreferenced = workbookParts([{ rows }]);
  unreferenced['xl/worksheets/s0.xml'] = unreferenced['xl/worksheets/s0.xml'].replace(/ r="\w+"/g, '');
  const files = {
    shared: workbook([{ rows }]),
    inline: workbook([{ rows }], { inline: true }),
    prefixed: workbook([{ rows }], { prefix: 'x' }),
    stored: zipParts(workbookParts([{ rows }]), 0),
    'no references': zipParts(unreferenced),
    'rich shared': workbook(withRows([shared(0), 4], [shared(1), 3]), { strings: [rich, phonetic] }),
    'rich inline': workbook(withRows([inline(rich), 4], [inline(phonetic), '3'])),
    formulas: workbook(
      withRows(
        [{ attributes: 't="str"', xml: '<f>X1</f><v>Fan &amp; grille</v>' }, { xml: '<f>2*2</f><v>4</v>' }],
        ['電源', { xml: '<f>0.3/0.1</f><v>2.9999999999999996</v>' }],
        ['Total', { xml: '<f>SUM(B2:B3)</f>' }],
      ),
    ),
    'offset table': workbook([{ rows: [['Stock'], [], ...rows.map((row) => [null, ...row])] }]),
    'cover, hidden and template sheets': workbook([
      { rows: [['Export summary'], ['Name', 'Table 1']] },
      { rows: [HEADER, ['電源', 99]], state: 'hidden' },
      { rows: [HEADER] },
      { rows },
    ]),
  };
  for (const [label, file] of Object.entries(files)) await gives(t, label, plan(file, ITEMS), CLEAN);
});

t.test('two sheets with stock need a choice', async (t) => {
  const file = workbook([
    { name: 'May', rows: [HEADER, ['電源', 9]] },
    { name: 'June', rows },
  ]);
  await t.rejects(plan(file, ITEMS), /Several sheets hold quantities \("May", "June"\)/);
  await gives(t, 'chosen', plan(file, ITEMS, { sheet: 'june' }), CLEAN);
  await t.rejects(plan(file, ITEMS, { sheet: 'July' }), /no sheet "July"; it has "May", "June"/);
});

t.test('cells that only look like quantities', async (t) => {
  const formats = ['d-mmm', '#,##0 "pcs"', '[Red]0;[Blue]\\-0\\ \\d'];
  const quantity = (cell) => plan(workbook(withRows(['電源', cell]), { formats }), ITEMS);
  await t.rejects(
    quantity({ attributes: 's="1"', xml: '<v>45323</v>' }),
    /Row 2: .*"2024-02-01" is not a number/,
  );
  await t.rejects(quantity({ attributes: 't="b"', xml: '<v>1</v>' }), /"TRUE" is not a number/);
  await t.rejects(
    quantity({ attributes: 't="e"', xml: '<f>1/0</f><v>#DIV/0!</v>' }),
    /"#DIV\/0!" is not a number/,
  );
  await t.rejects(quantity({ xml: '<f>A1</f><v></v>' }), /formula with no saved value/);
  await t.rejects(quantity(1.234), /"1.234" is fractional/);
  for (const style of [2, 3])
    await gives(t, formats[style - 1], quantity({ attributes: `s="${style}"`, xml: '<v>7</v>' }), { 2: 7 });
});

t.test('part numbers in number cells', async (t) => {
  const items = [
    ['A', '00123'],
    ['B', '77'],
    ['C', '077'],
    ['D', '12345678901234567890'],
  ];
  const numbered = (cell) =>
    plan(
      workbook(
        [
          {
            rows: [
              ['barcode', 'qty'],
              [cell, 1],
            ],
          },
        ],
        { formats: ['000'] },
      ),
      items,
    );
  await gives(t, 'lost zeros', numbered(123), { 1: 1 });
  await gives(t, 'two fit', numbered(77), {}, ['2 ambiguous']);
  await gives(t, 'zeros in the format', numbered({ attributes: 's="1"', xml: '<v>77</v>' }), { 3: 1 });
  await gives(t, 'fifteen digits', numbered({ xml: '<v>1.23456789012345E+19</v>' }), { 4: 1 });
});

t.test('other formats are told how to be saved', async (t) => {
  const compound = Buffer.from('d0cf11e0a1b11ae1'.padEnd(1024, '0'), 'hex');
  await t.rejects(plan(compound, []), /\(\.xls\) cannot be imported.*\.xlsx or \.csv/);
  await t.rejects(
    plan(Buffer.concat([compound, Buffer.from('EncryptedPackage', 'utf16le')]), []),
    /has a password/,
  );
  await t.rejects(plan(zipParts({ mimetype: '', 'content.xml': '' }), []), /\(\.ods\) cannot be imported/);
  await t.rejects(plan(zipParts({ 'Index/Document.iwa': '' }), []), /Numbers cannot be imported/);
  await t.rejects(plan(zipParts({ 'photo.txt': '' }), []), /neither CSV nor XLSX/);
});

t.test('damage is refused, never misread', async (t) => {
  const file = zipParts(workbookParts([{ rows }]), 0);
  await t.rejects(plan(file.subarray(0, -30), ITEMS), /damaged \(its end is cut off\)/);
  await t.rejects(
    plan(Buffer.from(file.toString('latin1').replace('<v>4<', '<v>5<'), 'latin1'), ITEMS),
    /damaged/,
  );

  const packed = workbook([{ rows }]);
  const misread = [];
  for (let at = 0; at < packed.length; at += 3) {
    const damaged = Buffer.from(packed);
    damaged[at] ^= 1 << (at % 8);
    const outcome = await plan(damaged, ITEMS).then(
      ({ counts }) => JSON.stringify(counts),
      (error) => error.name,
    );
    if (outcome !== 'Refusal' && outcome !== JSON.stringify(CLEAN)) misread.push([at, outcome]);
  }
  t.strictSame(misread, []);
});

t.test('limits hold from just past them', async (t) => {
  const declaring = (size) => {
    const file = workbook([{ rows }]);
    file.writeUInt32LE(size, file.indexOf('PK\x01\x02') + 24);
    return plan(file, ITEMS);
  };
  await t.rejects(declaring(MAX_UNPACKED_BYTES + 1), {
    status: 413,
    message: /unpacks to more than 256 MiB/,
  });
  await t.rejects(declaring(10), /larger than it declares/);

  const sheets = (count) => plan(workbook([...Array(count - 1).fill({ rows: [] }), { rows }]), ITEMS);
  await gives(t, 'most sheets', sheets(MAX_SHEETS), CLEAN);
  await t.rejects(sheets(MAX_SHEETS + 1), /more than 256 sheets/);

  await t.rejects(plan(workbook(withRows([{ xml: '<a>'.repeat(61) }])), ITEMS), /nested more than 64 deep/);
  await t.rejects(plan(workbook(withRows(['x'.repeat(1.2 * 2 ** 20)])), ITEMS), /text of more than 1 MiB/);

  const note = { attributes: 't="s"', xml: '<v>0</v>' };
  const repeating = [{ rows: [[...HEADER, 'notes'], ...Array(17_000).fill([null, 1, note])] }];
  const file = workbook(repeating, { strings: [`<t>${'x'.repeat(4000)}</t>`] });
  await t.rejects(plan(file, [], { createMissing: true }), /too much text/);
});
