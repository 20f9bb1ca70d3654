import { Refusal } from '../../../common/errors.js';
import { DETAIL_FIELDS } from '../../../common/import-fields.js';
import { MAX_LABEL_LENGTH } from '../../../common/inventory-limits.js';
import { phrase } from '../../../common/phrase.js';
import { toPages } from '../pages.js';
import { csvReadings } from '../sheets/csv.js';
import { fileKind } from '../sheets/file-kind.js';
import { cellText } from '../sheets/types.js';
import { Catalog } from './catalog.js';
import { chooseColumns } from './columns.js';
import { findTextTable, findWorkbookTable, type Table } from './find-table.js';
import { readLines } from './lines.js';
import { type Matches, matchLines } from './match-lines.js';
import { NonDataRows } from './non-data-rows.js';
import { QuantityReader } from './quantities.js';
import type { CatalogItem, ImportOptions, ImportPlan, PlannedChange, Reading } from './types.js';

/** Works out what a file asks for, or refuses it. Takes seconds on a large file, so it runs in a worker. */
export async function planImport(
  file: Buffer,
  items: readonly CatalogItem[],
  options: ImportOptions,
): Promise<ImportPlan> {
  const named = options.columns ?? {};
  const detail = options.createMissing
    ? undefined
    : DETAIL_FIELDS.find((field) => named[field] !== undefined);
  if (detail !== undefined)
    throw new Refusal(
      'invalid',
      phrase`Only new items take ${`?${detail}_column=`}, so it needs ?create_missing=1`,
    );

  if (fileKind(file) === 'csv') {
    const { decodeText } = await import('../sheets/decode.js');
    const { text, encoding, doubts } = decodeText(file, labelsOf(items), options.encoding);
    return planTable(
      findTextTable(csvReadings(text), named),
      items,
      options,
      { format: 'csv', encoding },
      doubts,
    );
  }
  const { workbookSheets } = await import('../sheets/xlsx.js');
  const all = workbookSheets(file);
  const sheets = all.map(({ name = '' }) => name.slice(0, MAX_LABEL_LENGTH));
  return offering({ sheets }, () =>
    planTable(findWorkbookTable(all, named, options.sheet), items, options, { format: 'xlsx', sheets }),
  );
}

/** Adds to a refusal what there is to choose from, since another choice may be the cure. */
function offering<Result>(choices: Partial<Pick<Reading, 'sheets' | 'headers'>>, work: () => Result): Result {
  try {
    return work();
  } catch (cause) {
    if (!(cause instanceof Refusal) || cause.kind !== 'invalid') throw cause;
    throw new Refusal(cause.kind, cause.text, { cause, extra: { ...cause.extra, ...choices } });
  }
}

function planTable(
  table: Table,
  items: readonly CatalogItem[],
  options: ImportOptions,
  source: Pick<Reading, 'format' | 'encoding' | 'sheets'>,
  doubts: readonly string[] = [],
): ImportPlan {
  const { sheet, header } = table;
  const catalog = new Catalog(items);
  const { matches, report } = offering({ headers: header.labels() }, () => {
    const { columns, report } = chooseColumns(table, catalog, options);
    const lines = readLines(table, columns);
    const quantities = new QuantityReader(
      lines.map((line) => line.quantity),
      sheet.separator,
      options.decimal,
    );
    const nonDataRows = new NonDataRows(cellText(header.row.cells[columns.quantity.index]));
    return { report, matches: matchLines(lines, catalog, quantities, nonDataRows, options) };
  });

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
    reading: {
      ...source,
      separator: sheet.separator,
      sheet: sheet.name,
      header_row: header.row.number,
      ...report,
    },
    unmatched: toPages(matches.unmatched),
    changes: toPages(options.dryRun ? listChanges(matches) : []),
    counts: toPages(
      options.dryRun ? [] : counted.map(({ item, quantity }) => ({ item_id: item[0], quantity })),
    ),
    newItems: toPages(options.dryRun ? [] : created.map(({ item, quantity }) => ({ ...item, quantity }))),
  };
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
