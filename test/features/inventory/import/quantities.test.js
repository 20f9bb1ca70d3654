import t from 'tap';
import { plan } from '../../../support/import-plan.js';

async function read(cells, { separator = ',', ...options } = {}) {
  const rows = cells.map((cell, index) => `Item ${index}${separator}"${cell}"`);
  const items = cells.map((_, index) => `Item ${index}`);
  return Object.values((await plan([`name${separator}qty`, ...rows].join('\n'), items, options)).counts);
}

t.test('spellings of a whole number', async (t) => {
  const spellings = {
    12: ['12', ' 12 ', '012', '+12', '12.0', '12,0', '12.00', '12.', '１２', '1.2E1'],
    1200: [
      '1,200',
      '1 200',
      '1\u00a0200',
      '1\u202f200',
      "1'200",
      '1.2E3',
      '1,2e+03',
      '1,200.00',
      '1.200,00',
      '1 200,0',
    ],
    1234567: ['1,234,567', '1.234.567', '12,34,567'],
    0: ['0', '-0', '0.000', '0,000'],
    2147483647: ['2147483647'],
  };
  for (const [value, cells] of Object.entries(spellings)) {
    for (const separator of [',', ';', '\t']) {
      const values = await Promise.all(cells.map((cell) => read([cell], { separator })));
      t.strictSame(
        values.flat(),
        cells.map(() => Number(value)),
        `${value} with ${JSON.stringify(separator)}`,
      );
    }
  }
});

t.test('what is no quantity names its row and cause', async (t) => {
  const causes = {
    'is negative': ['-1', '−3', '(5)', '5-', '-1,200'],
    'is fractional': ['1.5', '1,5', '.5', '0,125', '1,200.5', '1E-1'],
    'is not a number': [
      'many',
      'n/a',
      'NaN',
      'Infinity',
      '0x10',
      '1 2',
      '12 pcs',
      '1,20,0',
      '1/2',
      '-',
      '5%',
      '.',
      'e3',
    ],
    'is more than 2147483647': ['2147483648', '1E400'],
    'can be read in two ways': ['1.200', '12.000'],
  };
  for (const [cause, cells] of Object.entries(causes)) {
    for (const cell of cells) {
      await t.rejects(
        read(['1', cell]),
        { status: 400, message: `Row 3: the quantity "${cell}" ${cause}`, extra: { row: 3 } },
        cell,
      );
    }
  }
});

t.test('the rest of the column, or the caller, settles a double reading', async (t) => {
  t.strictSame(await read(['1,000']), [1000]);
  await t.rejects(read(['1,000', '5'], { separator: ';' }), /two ways, as 1000 or 1/);
  await t.rejects(read(['1,000', '5,000'], { separator: '\t' }), /two ways/);
  t.strictSame(await read(['1,000', '5'], { separator: '\t' }), [1000, 5]);
  t.strictSame(await read(['1,000', '1,200'], { separator: ';' }), [1000, 1200]);
  t.strictSame(await read(['1.200', '3,0'], { separator: ';' }), [1200, 3]);
  t.strictSame(await read(['12.000', '3.0']), [12, 3]);
  await t.rejects(read(['1,200', '3,0'], { separator: ';' }), /"1,200" is fractional/);
  t.strictSame(await read(['1.200', '7,000'], { decimal: 'comma' }), [1200, 7]);
  t.strictSame(await read(['12.000', '7,000'], { decimal: 'point' }), [12, 7000]);
});

t.test('the spellings of one convention mix freely', async (t) => {
  for (const separator of [',', ';', '\t']) {
    t.strictSame(await read(['12.0', '1,200', '1 200', '1.2E3'], { separator }), [12, 1200, 1200, 1200]);
  }
});
