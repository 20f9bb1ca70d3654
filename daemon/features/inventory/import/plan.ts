import { Refusal } from '../../../common/errors.js';
import { phrase } from '../../../common/phrase.js';
import { toPages } from '../pages.js';
import { csvReadings } from '../sheets/csv.js';
import { fileKind } from '../sheets/file-kind.js';
import { Catalog } from './catalog.js';
import { findTextTable, findWorkbookTable, type Table } from './find-table.js';
import { readLines } from './lines.js';
import { type Matches, matchLines } from './match-lines.js';
import { QuantityReader } from './quantities.js';
import type { CatalogItem, ImportOptions, ImportPlan, PlannedChange } from './types.js';

/** Works out what a file asks for, or refuses it. Takes seconds on a large file, so it runs in a worker. */
export async function planImport(
  file: Buffer,
  items: readonly CatalogItem[],
  options: ImportOptions,
): Promise<ImportPlan> {
  const format = fileKind(file);
  const {
    table,
    encoding,
    doubts = [],
  } = await (format === 'csv' ? openText(file, items, options) : openWorkbook(file, options));
  const { separator, name: sheet } = table.sheet;
  const lines = readLines(table, options.createMissing === true);
  const quantities = new QuantityReader(
    lines.map((line) => line.quantity),
    separator,
    options.decimal,
  );
  const matches = matchLines(lines, new Catalog(items), quantities, options);

  // A wrong guess can only fail to match, and that is reported. But it must not be stored as a name.
  const created = [...matches.created.values()];
  if (doubts.length > 0 && created.some(({ item }) => /[\u0080-\uffff]/.test(JSON.stringify(item)))) {
    throw new Refusal(
      'invalid',
      phrase`The file's encoding is unclear (perhaps ${doubts.join(', ')}); save it as UTF-8, or name it with ?encoding=`,
    );
  }
  const counted = [...matches.known.values()].filter(({ quantity }) => quantity !== null);
  return {
    reading: { format, encoding, separator, sheet, header_row: table.header.number },
    unmatched: toPages(matches.unmatched),
    changes: toPages(options.dryRun ? listChanges(matches) : []),
    counts: toPages(
      options.dryRun ? [] : counted.map(({ item, quantity }) => ({ item_id: item[0], quantity })),
    ),
    newItems: toPages(options.dryRun ? [] : created.map(({ item, quantity }) => ({ ...item, quantity }))),
  };
}

interface OpenedFile {
  readonly table: Table;
  readonly encoding?: string;
  readonly doubts?: readonly string[];
}

async function openText(
  file: Buffer,
  items: readonly CatalogItem[],
  options: ImportOptions,
): Promise<OpenedFile> {
  const { decodeText } = await import('../sheets/decode.js');
  const { text, encoding, doubts } = decodeText(file, labelsOf(items), options.encoding);
  return { table: findTextTable(csvReadings(text)), encoding, doubts };
}

async function openWorkbook(file: Buffer, options: ImportOptions): Promise<OpenedFile> {
  const { workbookSheets } = await import('../sheets/xlsx.js');
  return { table: findWorkbookTable(workbookSheets(file), options.sheet) };
}

function* labelsOf(items: readonly CatalogItem[]): Generator<string> {
  for (const [, name, partNumber] of items) yield `${name} ${partNumber}`;
}

function listChanges({ known, created }: Matches): PlannedChange[] {
  const changes: PlannedChange[] = [];
  for (const { row, item, quantity: to } of known.values()) {
    const [id, name, partNumber, from] = item;
    if (to !== null && to !== from)
      changes.push({ row, item_id: id, name, part_number: partNumber, from, to });
  }
  for (const { row, item, quantity } of created.values()) {
    changes.push({
      row,
      item_id: null,
      name: item.name,
      part_number: item.part_number,
      from: null,
      to: quantity ?? 0,
    });
  }
  return changes.sort((a, b) => a.row - b.row);
}
