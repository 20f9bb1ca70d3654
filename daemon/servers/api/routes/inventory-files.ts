import { z } from 'zod';
import { IMPORT_FIELDS, type ImportField } from '../../../common/import-fields.js';
import { requireLevel } from '../../../common/levels.js';
import type {
  ImportPlan,
  PlannedChange,
  UnmatchedRow,
  Upload,
} from '../../../features/inventory/import/types.js';
import { MISMATCH_CODES } from '../../../features/inventory/import/types.js';
import type { Inventory } from '../../../features/inventory/inventory.js';
import { MAX_LABEL_LENGTH, MAX_UPLOAD_BYTES } from '../../../common/inventory-limits.js';
import { type Pages, parsePages } from '../../../features/inventory/pages.js';
import { POINT_MODEL } from '../../../features/inventory/types.js';
import { flagParam } from '../fields.js';
import { jsonReply } from '../json-reply.js';
import type { Locale } from '../locale.js';
import { missing } from '../model-routes.js';
import { download, type Route, route } from '../route.js';

const MEDIA_TYPES = {
  csv: 'text/csv',
  xlsx: 'application/vnd.openxmlformats-officedocument.spreadsheetml.sheet',
};

const columnParam = z
  .string()
  .max(MAX_LABEL_LENGTH)
  .optional()
  .describe("The column's header, its letter as @C, or none");
const columnParams = Object.fromEntries(
  IMPORT_FIELDS.map((field) => [`${field}_column`, columnParam]),
) as Record<`${ImportField}_column`, typeof columnParam>;

const importQuery = z.object({
  dry_run: flagParam,
  create_missing: flagParam,
  duplicates: z.enum(['refuse', 'sum']).default('refuse'),
  sheet: z.string().optional().describe('The sheet to read, where several hold quantities'),
  encoding: z.string().optional().describe('Of a CSV file without a byte order mark, such as windows-1251'),
  decimal: z.enum(['point', 'comma']).optional().describe('The decimal mark of quantities that are text'),
  ...columnParams,
});

const names = { name: z.string(), part_number: z.string() };

const importReply = z
  .object({
    not_matched: z.array(
      z.object({
        row: z.int(),
        values: z.object({ ...names, quantity: z.int().nullable() }),
        code: z.enum(MISMATCH_CODES),
        reason: z.string(),
      }),
    ),
    changes: z
      .array(
        z.object({
          row: z.int(),
          item_id: z.int().nullable(),
          ...names,
          from: z.int().nullable(),
          to: z.int(),
        }),
      )
      .optional()
      .describe('Only in a dry run'),
    read_as: z
      .object({
        format: z.enum(['csv', 'xlsx']),
        encoding: z.string().optional(),
        separator: z.string().optional(),
        sheet: z.string().optional(),
        header_row: z.int(),
        columns: z
          .partialRecord(z.enum([...IMPORT_FIELDS, 'item_id']), z.string())
          .describe('The column used for each field'),
        ignored_columns: z.array(z.string()),
        headers: z.array(z.string()).describe('Every column, in the form that the parameters take'),
        sheets: z.array(z.string()).optional(),
      })
      .optional()
      .describe('How the file was understood. Every reply has it'),
  })
  .meta({ title: 'ImportReport' });

export function inventoryFileRoutes(inventory: Inventory): Route[] {
  return [
    route({
      method: 'POST',
      path: '/api/inventory/{id:int}/import',
      host: 'fleet',
      level: 'shop',
      summary: 'Set quantities from a CSV or XLSX file; create_missing needs the level plan',
      query: importQuery,
      accepts: ['multipart/form-data', ...Object.values(MEDIA_TYPES), 'application/octet-stream'],
      response: importReply,
      refusals: ['tooMany'],
      audit: { show: ['sheet', 'encoding', ...Object.keys(columnParams)] },
      async handle({ params: { id }, query, caller, locale, request }) {
        const {
          dry_run: dryRun,
          create_missing: createMissing,
          duplicates,
          sheet,
          encoding,
          decimal,
        } = query;
        if (createMissing) requireLevel(caller.level, 'plan');
        const receive = async (): Promise<Upload> => ({
          body: await request.body(MAX_UPLOAD_BYTES),
          contentType: request.headers['content-type'] ?? '',
        });
        const columns = Object.fromEntries(
          IMPORT_FIELDS.map((field) => [field, query[`${field}_column`]?.trim() || undefined]),
        );
        const options = {
          dryRun,
          createMissing,
          sumDuplicates: duplicates === 'sum',
          sheet,
          encoding,
          decimal,
          columns,
        };
        const plan = await inventory.importer.run(id, receive, options, caller.username);
        if (plan === undefined) throw missing(POINT_MODEL.type, id);
        return jsonReply(writeReply(plan, dryRun, locale));
      },
    }),
    route({
      method: 'GET',
      path: '/api/inventory/{id:int}/export',
      host: 'fleet',
      level: POINT_MODEL.level,
      summary: 'Download what a point holds as CSV or XLSX',
      query: z.object({ format: z.enum(['csv', 'xlsx']).default('csv') }),
      produces: Object.values(MEDIA_TYPES),
      async handle({ params: { id }, query: { format } }) {
        const name = await inventory.points.nameOf(id);
        if (name === undefined) throw missing(POINT_MODEL.type, id);
        const type = format === 'csv' ? `${MEDIA_TYPES.csv}; charset=utf-8` : MEDIA_TYPES.xlsx;
        return download(
          `${name.replace(/[/\\\p{Cc}]/gu, '_')}.${format}`,
          type,
          await inventory.export(id, format),
        );
      },
    }),
  ];
}

/** In pieces, since it may list every row of the file. */
async function* writeReply(
  { unmatched, changes, reading }: ImportPlan,
  isDryRun: boolean,
  locale: Locale,
): AsyncGenerator<string> {
  yield '{"not_matched":[';
  yield* writeEntries(unmatched, (row: UnmatchedRow) => ({ ...row, reason: locale.text(row.reason) }));
  if (isDryRun) {
    yield '],"changes":[';
    yield* writeEntries(changes, (change: PlannedChange) => change);
  }
  yield `],"read_as":${JSON.stringify(reading)}}`;
}

async function* writeEntries<Entry>(pages: Pages, present: (entry: Entry) => object): AsyncGenerator<string> {
  let comma = '';
  for await (const entries of parsePages<Entry>(pages)) {
    yield comma + JSON.stringify(entries.map(present)).slice(1, -1);
    comma = ',';
  }
}
