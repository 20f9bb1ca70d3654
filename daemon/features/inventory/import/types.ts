import type { Refusal } from '../../../common/errors.js';
import type { ImportField } from '../../../common/import-fields.js';
import type { Phrase } from '../../../common/phrase.js';
import type { Pages } from '../pages.js';

export type DecimalMark = 'point' | 'comma';

/** The column that the caller chose for a field: its title, its letter as `@C`, or `none`. */
export type NamedColumns = Readonly<Partial<Record<ImportField, string>>>;

export interface ImportOptions {
  readonly dryRun?: boolean;
  readonly createMissing?: boolean;
  readonly sumDuplicates?: boolean;
  /** These settle what a file leaves open. */
  readonly columns?: NamedColumns;
  readonly sheet?: string;
  readonly encoding?: string;
  readonly decimal?: DecimalMark;
}

export interface Upload {
  readonly body: Uint8Array;
  readonly contentType: string;
}

/** An item as matching needs it, with its quantity at the point: null where the point does not list it. */
export type CatalogItem = readonly [id: number, name: string, partNumber: string, quantity: number | null];

export const MISMATCH_CODES = ['unknown', 'ambiguous', 'conflict', 'unnamed', 'blank_quantity'] as const;

export interface UnmatchedRow {
  readonly row: number;
  readonly values: { readonly name: string; readonly part_number: string; readonly quantity: number | null };
  readonly code: (typeof MISMATCH_CODES)[number];
  readonly reason: Phrase;
}

export interface PlannedChange {
  readonly row: number;
  /** Null for an item that the import makes. */
  readonly item_id: number | null;
  readonly name: string;
  readonly part_number: string;
  readonly from: number | null;
  readonly to: number;
}

/** How the file was understood. */
export interface Reading {
  readonly format: 'csv' | 'xlsx';
  readonly encoding?: string;
  readonly separator?: string;
  readonly sheet?: string;
  readonly header_row: number;
  /** Columns are called as `NamedColumns` takes them. */
  readonly columns: Readonly<Partial<Record<ImportField | 'item_id', string>>>;
  readonly ignored_columns: readonly string[];
  /** What there is to choose from. */
  readonly headers: readonly string[];
  readonly sheets?: readonly string[];
}

export interface ImportPlan {
  readonly reading: Reading;
  /** Of `UnmatchedRow`. */
  readonly unmatched: Pages;
  /** Of `PlannedChange`; only in a dry run. */
  readonly changes: Pages;
  /** Of `{item_id, quantity}`. */
  readonly counts: Pages;
  /** Of items' fields with a `quantity`. */
  readonly newItems: Pages;
}

export interface WorkerInput {
  readonly upload: Upload;
  readonly options: ImportOptions;
}

/** An error loses its class between threads, so a refusal travels as its parts. */
export type WorkerAnswer =
  { readonly plan: ImportPlan } | { readonly refusal: Pick<Refusal, 'kind' | 'text' | 'extra'> };
