import { createReadStream } from 'node:fs';
import type { DeckhandClient } from '../../clients/library/client.js';
import { DeckhandError, isFinal } from '../../clients/library/errors.js';
import type { ImportReport, InventoryPoint } from '../../clients/library/messages.js';
import { readText } from '../../clients/library/transport.js';
import { formatBytes } from '../../common/human.js';
import { DETAIL_FIELDS, IMPORT_FIELDS } from '../../common/import-fields.js';
import { MAX_UPLOAD_BYTES } from '../../common/inventory-limits.js';
import { quote } from '../../common/phrase.js';
import { type Flags, type Invocation, textFlag } from '../command.js';
import { type Output, paint } from '../output.js';
import { findPoint, NoSuchPoint } from './points.js';

/** The file was taken, but not all of its rows. */
const SOME_ROWS_UNMATCHED = 3;

export const IMPORT_FLAGS: Flags = {
  'dry-run': { help: 'Only show what would change' },
  'create-missing': { help: 'Make the items, and the point, that do not exist yet' },
  duplicates: { value: 'sum', choices: ['sum'], help: 'Add up an item that is on several rows' },
  sheet: { value: 'NAME', help: 'The sheet to read, where several hold quantities' },
  encoding: { value: 'NAME', help: 'That of a CSV file, such as windows-1251' },
  decimal: {
    value: 'MARK',
    choices: ['point', 'comma'],
    help: 'The decimal mark in the file: point or comma',
  },
  ...Object.fromEntries(
    IMPORT_FIELDS.map((field) => [
      `${field.replace('_', '-')}-column`,
      {
        value: 'HEADER',
        help: `The column of the ${field.replace('_', ' ')}${DETAIL_FIELDS.some((each) => each === field) ? ' of new items' : ''}`,
      },
    ]),
  ),
};

/** The daemon's advice names query parameters, which are flags here. */
function adviceAsFlags(error: unknown): unknown {
  if (!(error instanceof DeckhandError)) return error;
  const message = error.message.replace(/(?<= )\?(\w+)=(\w*)/g, (parameter, name: string, value: string) => {
    const flag = name.replaceAll('_', '-');
    if (!Object.hasOwn(IMPORT_FLAGS, flag)) return parameter;
    return value === '' || IMPORT_FLAGS[flag]?.value === undefined ? `--${flag}` : `--${flag} ${value}`;
  });
  return new DeckhandError(error.status, message, error.reply);
}

function printReading(
  out: Output,
  {
    sheet,
    header_row: row,
    columns = {},
    ignored_columns: ignored = [],
  }: Partial<NonNullable<ImportReport['read_as']>>,
): void {
  if (row === undefined) return;
  const used = Object.entries(columns).map(
    ([field, label]) => `${field.replace('_', ' ')} from ${quote(label ?? '')}`,
  );
  out.line(
    `Read ${sheet === undefined ? 'the file' : `the sheet ${quote(sheet)}`} with the header in row ${row}: ${used.join(', ')}`,
  );
  if (ignored.length > 0)
    out.line(paint('yellow', `Columns ignored: ${ignored.map((label) => quote(label)).join(', ')}`));
}

async function readUpload(file: string): Promise<Buffer> {
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of (file === '-'
    ? process.stdin
    : createReadStream(file)) as AsyncIterable<Buffer>) {
    if ((size += chunk.length) > MAX_UPLOAD_BYTES)
      throw new Error(`${file} is larger than ${formatBytes(MAX_UPLOAD_BYTES)}`);
    chunks.push(chunk);
  }
  return Buffer.concat(chunks);
}

async function upload(
  client: DeckhandClient,
  pointId: number,
  body: Buffer,
  invocation: Invocation,
): Promise<ImportReport> {
  const query = new URLSearchParams();
  for (const name of Object.keys(IMPORT_FLAGS)) {
    if (invocation.flags[name] !== undefined)
      query.set(name.replaceAll('-', '_'), textFlag(invocation, name) ?? '1');
  }
  const path = `/api/inventory/${pointId}/import?${query.toString()}`;
  const headers = { 'Content-Type': 'application/octet-stream' };
  return JSON.parse(await readText(await client.request('POST', path, { headers, body }))) as ImportReport;
}

function printReport(
  out: Output,
  { not_matched: unmatched, changes, read_as: reading }: ImportReport,
  point: InventoryPoint,
): void {
  printReading(out, reading ?? {});
  if (changes === undefined) out.line(`Imported into ${point.name}`);
  else out.line(`A dry run: ${changes.length} of the quantities at ${point.name} would change`);
  if (changes?.length) {
    const rows = changes.map((change) => {
      const from = change.item_id === null ? paint('green', 'new') : (change.from ?? '-');
      return [change.row, change.name, change.part_number, from, change.to];
    });
    out.table(['ROW', 'ITEM', 'PART NUMBER', 'FROM', 'TO'], rows);
  }
  if (unmatched.length === 0) return;
  out.line(paint('yellow', `Rows left out: ${unmatched.length}`));
  const rows = unmatched.map(({ row, values, reason }) => [row, values.name, values.part_number, reason]);
  out.table(['ROW', 'ITEM', 'PART NUMBER', 'REASON'], rows);
  if (unmatched.some(({ code }) => code === 'unknown')) out.note('--create-missing makes the unknown items');
}

/** With `--create-missing` it makes the point too, and takes it back if the file is refused. */
export async function importFile(
  client: DeckhandClient,
  word: string,
  file: string,
  invocation: Invocation,
): Promise<number> {
  const { flags, out } = invocation;
  const body = await readUpload(file);
  const known = await findPoint(client, word).catch((error: unknown) => {
    if (!(error instanceof NoSuchPoint)) throw error;
    if (flags['dry-run']) throw new Error(`${error.message}; a dry run needs one that exists`);
    if (!flags['create-missing']) throw new Error(`${error.message}; --create-missing makes it`);
  });
  const point: InventoryPoint = known || (await client.api('PUT', '/api/inventory/', { name: word }));
  const report = await upload(client, point.id, body, invocation).catch(async (error: unknown) => {
    if (!known && isFinal(error)) await client.api('DELETE', `/api/inventory/${point.id}`);
    throw adviceAsFlags(error);
  });
  out.result(report, () => printReport(out, report, point));
  return report.not_matched.some(({ code }) => code !== 'blank_quantity') ? SOME_ROWS_UNMATCHED : 0;
}
