// Rows, sheets, nesting and the unpacked size are tried with their readers, in test/inventory/sheets.
import { once } from 'node:events';
import { request } from 'node:https';
import { json } from 'node:stream/consumers';
import t from 'tap';
import { startCappedDaemon } from '../support/capped.js';
import { workbook, workbookParts, zipParts } from '../support/workbook.js';

const MIB = 2 ** 20;
const daemon = await startCappedDaemon(t, { residentMib: 768 });
const create = async (path, name) => (await daemon.http('PUT', path, { body: { name } })).body.id;
const fan = await create('/api/inventory_items/', 'Fan');
const pointPath = `/api/inventory/${await create('/api/inventory/', 'Shelf')}`;
const stock = async () => (await daemon.http('GET', pointPath)).body.items;
const upload = (file, query = '') =>
  daemon.http('POST', `${pointPath}/import${query}`, { body: file, headers: { 'content-type': 'text/csv' } });

const CSV = 'name,qty\nFan,7\n';
const HEADER = ['name', 'qty'];
const SHEETS = [{ rows: [HEADER, ['Fan', 7]] }];
const withPart = (path, xml) => zipParts({ ...workbookParts(SHEETS, { inline: true }), [path]: xml });
const withStrings = (xml) => withPart('xl/sharedStrings.xml', `<sst>${xml}</sst>`);
const run = (length) => `<r><t>${'x'.repeat(length)}</t></r>`;
const string = (length) => `<si>${run(length)}</si>`;
const elements = (count) => `<list>${'<a/>'.repeat(count - 1)}</list>`;

async function refuses(t, file, status, error) {
  t.match(await upload(file), { status, body: { error } });
  t.strictSame(await stock(), {}, 'nothing has changed');
}

// `fileOf(size)` counts 7 fans. A costly one is not read at its limit as well.
const LIMITS = [
  {
    what: 'bytes of a file',
    limit: 32 * MIB,
    fileOf: (size) => CSV.padEnd(size, `${' '.repeat(MIB / 2)}\n`),
    refusal: [413, /larger than 32 MiB/],
  },
  {
    what: 'column of the header',
    limit: 1024,
    fileOf: (size) => CSV.replaceAll(',', ','.repeat(size - 1)),
    refusal: [400, /within the first 1024 columns/],
  },
  {
    what: 'bytes of a text in a workbook',
    limit: MIB,
    fileOf: (size) =>
      workbook([{ rows: [HEADER, ['Fan', 7, 'é'.repeat(MIB / 2) + 'x'.repeat(size - MIB)]] }]),
    refusal: [400, /past a limit .*text of more than 1 MiB/],
  },
  {
    what: 'bytes of a text in two runs',
    limit: MIB,
    fileOf: (size) => withStrings(`<si>${run(MIB / 2)}${run(size - MIB / 2)}</si>`),
    refusal: [400, /past a limit .*text of more than 1 MiB/],
  },
  {
    what: 'shared strings',
    limit: 2_000_000,
    fileOf: (size) => withStrings('<si/>'.repeat(size)),
    refusal: [413, /too much text/],
    isCostly: true,
  },
  {
    what: 'characters of shared strings',
    limit: 64 * MIB,
    fileOf: (size) => withStrings(string(MIB / 2).repeat(128) + string(size - 64 * MIB)),
    refusal: [413, /too much text/],
    isCostly: true,
  },
  {
    what: 'elements of the styles',
    limit: 1_000_000,
    fileOf: (size) => withPart('xl/styles.xml', elements(size)),
    refusal: [400, /more than 1000000 styles, names or parts/],
    isCostly: true,
  },
  {
    what: 'elements of the list of parts',
    limit: 1_000_000,
    fileOf: (size) => withPart('_rels/.rels', elements(size)),
    refusal: [400, /more than 1000000 styles, names or parts/],
    isCostly: true,
  },
];

for (const { what, limit, fileOf, refusal, isCostly } of LIMITS) {
  t.test(`${what}: ${limit}`, async (t) => {
    await refuses(t, fileOf(limit + 1), ...refusal);
    if (isCostly) return;
    t.match((await upload(fileOf(limit), '?dry_run=1')).body, { changes: [{ item_id: fan, to: 7 }] });
  });
}

t.test('of nine imports at once, one is refused and eight are read', async (t) => {
  // Each holds its place until its body ends.
  const uploads = Array.from({ length: 9 }, () => {
    const outgoing = request(`${daemon.url}${pointPath}/import?dry_run=1`, {
      method: 'POST',
      headers: { authorization: `Bearer ${daemon.key}`, 'content-length': CSV.length + 1 },
      rejectUnauthorized: false,
      agent: false,
    });
    outgoing.on('error', () => {}).write(CSV);
    const answer = once(outgoing, 'response').then(async ([reply]) => [reply.statusCode, await json(reply)]);
    return { outgoing, answer };
  });
  const answers = uploads.map(({ answer }) => answer);
  t.match(await Promise.race(answers), [429, { error: /8 imports are under way/ }]);
  for (const { outgoing } of uploads) outgoing.end('\n');
  t.strictSame((await Promise.all(answers)).map(([status]) => status).sort(), [...Array(8).fill(200), 429]);
});

// With the fan, each catalog is one past its limit.
for (const [what, count, nameLength] of [
  ['64 MiB of names', 2, 32 * MIB - 1],
  ['500,000 items', 500_000, 0],
]) {
  t.test(`a catalog of more than ${what}`, async (t) => {
    await daemon.sql`delete from inventory_items where id <> ${fan}`;
    await daemon.sql`
      insert into inventory_items (name, part_number, brand, type, notes, min_on_hand_qty)
      select repeat('x', ${nameLength}), '', '', '', '', 0 from generate_series(1, ${count}::int)`;
    await refuses(t, CSV, 413, /500000 items with 64 MiB of names at most/);
  });
}

t.test('afterwards', (t) => daemon.checkSurvived(t));
