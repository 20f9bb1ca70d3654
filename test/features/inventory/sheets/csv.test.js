import t from 'tap';
import {
  MAX_HEADER_DEPTH,
  MAX_LINES,
  MAX_ROW_LENGTH,
  MAX_ROWS,
} from '../../../../dist/common/inventory-limits.js';
import { gives, plan } from '../../../support/import-plan.js';

const ITEMS = ['Fan, 80 mm', 'Disk 3.5"', 'Cable'];
const CLEAN = { 1: 4, 2: 12, 3: 0 };

const SAME_AS_CLEAN = {
  commas: 'name,qty\n"Fan, 80 mm",4\n"Disk 3.5""",12\nCable,0\n',
  semicolons: 'name;qty\nFan, 80 mm;4\nDisk 3.5";12\nCable;0',
  tabs: 'name\tqty\nFan, 80 mm\t4\nDisk 3.5"\t12\nCable\t0\n',
  'a sep= line': 'sep=;\r\nname;qty\r\nFan, 80 mm;4\r\nDisk 3.5";12\r\nCable;0\r\n',
  'a sep= line with a rare separator': '\ufeff"sep=^"\nname^qty\nFan, 80 mm^4\nDisk 3.5"^12\nCable^0',
  'mixed line ends and Ctrl-Z': 'name;qty\rFan, 80 mm;4\r\nDisk 3.5";12\nCable;0\r\x1a',
  'line breaks in quotes': 'qty,notes,name\n4,"a\r\nb","Fan,\n80 mm"\n12,,Disk 3.5"\n0,"x,""y""",Cable',
  'spaces after separators': 'qty, name\n4, "Fan, 80 mm"\n12, "Disk 3.5"""\n0, Cable\n',
  'everything quoted': '"name";"qty"\n"Fan, 80 mm";"4"\n"Disk 3.5""";"12"\n"Cable";"0"\n',
  'a title with another separator':
    'Stock, March, by name\n# qty as counted\n\nname;qty\nFan, 80 mm;4\nDisk 3.5";12\nCable;0',
  'empty, units and totals rows':
    'name;qty;price\n;pcs;EUR\nFan, 80 mm;4\n;;\n  \nDisk 3.5";12;9\nSubtotal;16\nCable;0\nTotal:;16;9',
  'a total without a label': 'name;qty\nFan, 80 mm;4\nDisk 3.5";12\nCable;0\n;16',
  'a total with a long label': 'name;qty\nFan, 80 mm;4\nDisk 3.5";12\nCable;0\nTotal of rack 4;16',
  'a repeated header and a comment': 'name;qty\nFan, 80 mm;4\nName;Qty\nDisk 3.5";12\n# checked\nCable;0',
  'other spellings': ' ITEM\u00a0;Qty. (pcs)\n fan,\u00a080  MM ;4\nDisk 3.5”;12\nＣａｂｌｅ\u200b;0',
  'an item column that only numbers the rows':
    'Item;Name;Qty;Qty (on order)\n1;Fan, 80 mm;4;9\n2;Disk 3.5";12;9\n3;Cable;0;9',
};

t.test('layouts give what the clean file gives', async (t) => {
  for (const [label, file] of Object.entries(SAME_AS_CLEAN)) await gives(t, label, plan(file, ITEMS), CLEAN);
});

t.test('rows are numbered as a spreadsheet shows them', async (t) => {
  const file = 'Title\n\nname,qty,notes\nCable,1,"two\nlines"\n\nBolt,2\n,7\n"Fan, 80 mm"\n';
  await gives(t, 'reports', plan(file, ITEMS), { 3: 1 }, ['6 unknown', '7 unnamed', '8 blank_quantity']);
});

t.test('items that look like nonDataRows are kept', async (t) => {
  await gives(t, 'a known item', plan('name,qty\nCable,2\nTotal,2', ['Cable', 'Total']), { 1: 2, 2: 2 });
  await gives(t, 'an unknown one', plan('name,qty\nCable,2\nTotal Care kit,5', ['Cable']), { 1: 2 }, [
    '3 unknown',
  ]);
});

t.test('refusals name the cause', async (t) => {
  const refusals = [
    ['', /is empty/],
    ['name,price\nCable,1', /Row 1: the header needs a column "quantity"/],
    ['Title\nqty,price\n1,1', /Row 2: the header needs a column "name"/],
    ['a,b\n1,2', /no header/],
    ['name,qty,notesCable,1,newFan,4,old', /no line ends/],
    ['name,qtyCable,1Fan,4', /no line ends/],
    ['name,qty,Quantity\nCable,1,2', /"qty" and "Quantity" mean the same/],
    ['name,qty\nCable,1\n"Fan,4\nDisk,2\n', /Row 3: a quotation mark/],
    ['name,qty\nCable,1,200', /Row 2 has more cells than the header/],
    ['<html><table><tr><td>name', /HTML\/XML cannot be imported/],
    ['%PDF-1.7', /neither CSV nor XLSX/],
  ];
  for (const [file, message] of refusals)
    await t.rejects(plan(file, ITEMS), { status: 400, message }, String(message));
});

t.test('quotes that straddle the pieces in which a file is read', async (t) => {
  const items = Array.from({ length: 30_000 }, (_, index) => `Part "${index}", big`);
  const rows = items.map(
    (name, index) => `${index},"${name.replaceAll('"', '""').replace(' big', '\r\nbig')}" \r\n`,
  );
  const { counts, unmatched } = await plan(`qty,name\r\n${rows.join('')}`, items);
  t.strictSame(unmatched, []);
  t.ok(items.every((_, index) => counts[index + 1] === index));
});

t.test('limits hold from just past them', async (t) => {
  const titled = (rows) => `${'title\n'.repeat(rows)}name,qty\nCable,1`;
  await gives(t, 'deepest header', plan(titled(MAX_HEADER_DEPTH - 1), ITEMS), { 3: 1 });
  await t.rejects(plan(titled(MAX_HEADER_DEPTH), ITEMS), /no header/);

  const repeated = (rows) =>
    plan(`name,qty\n${'Cable,1\n'.repeat(rows)}\n,\n`, ITEMS, { sumDuplicates: true });
  await gives(t, 'most rows', repeated(MAX_ROWS), { 3: MAX_ROWS });
  await t.rejects(repeated(MAX_ROWS + 1), { status: 413, message: /more than 200000 rows/ });

  await t.rejects(plan(`name,qty${'\n'.repeat(MAX_LINES)}Cable,1`, ITEMS), /more than 2000000 rows/);

  const wide = (length) => plan(`name,qty,remark\n${'Cable,1,'.padEnd(length, 'x')}\n`, ITEMS);
  await gives(t, 'longest row', wide(MAX_ROW_LENGTH), { 3: 1 });
  await t.rejects(wide(MAX_ROW_LENGTH + 1), /Row 2 is longer/);
  await t.rejects(plan(`name,qty\n${','.repeat(8 * MAX_ROW_LENGTH)}`, ITEMS), /Row 2 is longer/);
});
