import { buffer } from 'node:stream/consumers';
import t from 'tap';
import { writeCsv } from '../../../../dist/features/inventory/export/csv.js';
import { writeXlsx } from '../../../../dist/features/inventory/export/xlsx.js';
import { toPages } from '../../../../dist/features/inventory/pages.js';
import { plan } from '../../../support/import-plan.js';
import { seeded } from '../../../support/random.js';

const PIECES = [...'aA1 0,;|"\'=+-@#.<&\n\té硬😀', '_x000A_', 'Total', 'qty', 'sep=', 'E+1', '="'];

t.test('any export imports back, and copies its items to an empty server', async (t) => {
  const faults = [];
  for (let seed = 0; seed < 80; seed++) {
    const random = seeded(seed);
    const text = () => random.text(PIECES, 4).trim();
    const rows = random.array(6, (index) => [
      text() || 'x',
      text(),
      random.int(0, 5000),
      text(),
      text(),
      text(),
      1.125,
      2,
      index + 1,
    ]);
    for (const write of [writeCsv, writeXlsx]) {
      const file = await buffer(write(toPages(rows)));
      const { counts } = await plan(
        file,
        rows.map((row) => row.slice(0, 2)),
      );
      const { created } = await plan(file, [], { createMissing: true });
      const got = [
        Object.values(counts),
        created.map((item) => [
          item.name,
          item.part_number,
          item.quantity,
          item.brand,
          item.type,
          item.notes,
          item.price,
        ]),
      ];
      const wanted = [rows.map((row) => row[2]), rows.map((row) => row.slice(0, 7))];
      if (JSON.stringify(got) !== JSON.stringify(wanted)) faults.push(JSON.stringify({ seed, got, wanted }));
    }
  }
  t.strictSame(faults.slice(0, 3), []);
});

t.test('in an export, "Total" and "n/a" are an item\'s own, but a row that adds up is a total', async (t) => {
  const file = 'name,part_number,quantity,item_id\nFan,n/a,4,1\nTotal,,3,2\nTotal,,7,3\n';
  const { created, unmatched } = await plan(file, [], { createMissing: true });
  t.strictSame(
    created.map((item) => [item.name, item.part_number, item.quantity]),
    [
      ['Fan', 'n/a', 4],
      ['Total', '', 3],
    ],
  );
  t.strictSame(unmatched, []);
});

t.test('any bytes give a plan of whole quantities, or a refusal', async (t) => {
  const faults = [];
  for (let seed = 0; seed < 600; seed++) {
    const random = seeded(seed);
    const noise = random.text([...PIECES, '\r', '\0', '\xe9', '\x81', '\xff', '\na,1', ',2\n'], 20);
    const file = Buffer.from(`name,qty\n${noise}`, random.pick(['latin1', 'utf8', 'utf16le']));
    try {
      const { counts, created } = await plan(file, ['a'], { createMissing: true, sumDuplicates: true });
      const quantities = [...Object.values(counts), ...created.map(({ quantity }) => quantity)];
      const isStorable = created.every(
        ({ name }) => name.trim() !== '' && name.isWellFormed() && !name.includes('\0'),
      );
      if (!isStorable || !quantities.every((quantity) => Number.isInteger(quantity) && quantity >= 0))
        faults.push(seed);
    } catch (error) {
      if (error.name !== 'Refusal') faults.push(`${seed}: ${error.message}`);
    }
  }
  t.strictSame(faults, []);
});
