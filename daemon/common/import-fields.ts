/** What a sheet's columns can stand for. `<field>_column` names the column of each. */
export const MATCHING_FIELDS = ['quantity', 'name', 'part_number', 'barcode'] as const;
/** Only new items take these. */
export const DETAIL_FIELDS = ['brand', 'type', 'notes', 'price', 'minimum'] as const;
export const IMPORT_FIELDS = [...MATCHING_FIELDS, ...DETAIL_FIELDS] as const;

export type ImportField = (typeof IMPORT_FIELDS)[number];

/** In place of a column's name: the field has none. */
export const NO_COLUMN = 'none';
