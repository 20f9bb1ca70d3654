const MIB = 1024 * 1024;

/** The largest PostgreSQL `integer`. */
export const MAX_QUANTITY = 2_147_483_647;
export const MAX_PRICE = 1e12;
/** Of a name, part number, brand or type, in characters. */
export const MAX_LABEL_LENGTH = 255;
export const MAX_NOTES_LENGTH = 4000;

export const MAX_FILE_BYTES = 32 * MIB;
/** The file, with room for the boundaries and other fields of a form. */
export const MAX_UPLOAD_BYTES = MAX_FILE_BYTES + 64 * 1024;
/** Rows below the header that are not empty. */
export const MAX_ROWS = 200_000;
/** With the empty ones, of which a spreadsheet may save its full 1,048,576. */
export const MAX_LINES = 2_000_000;
export const MAX_ROW_LENGTH = MIB;
/** The header must be among this many rows that are not empty. */
export const MAX_HEADER_DEPTH = 100;
export const MAX_HEADER_WIDTH = 1024;
export const MAX_SHEETS = 256;
export const MAX_UNPACKED_BYTES = 256 * MIB;
/** Characters kept from one file. A workbook can repeat a long text in every row at no cost in size. */
export const MAX_KEPT_TEXT = 64 * MIB;
export const MAX_SHARED_STRINGS = 2_000_000;
/** The items that a file is matched against, and the bytes of their names and part numbers. */
export const MAX_CATALOG_ITEMS = 500_000;
export const MAX_CATALOG_BYTES = 64 * MIB;

/** A last resort. The limits above keep the heap below it, as one large allocation past it would end the process. */
export const WORKER_HEAP_MIB = 1024;
export const WORKER_SECONDS = 120;
/** Imports that run or wait, each holding its file in memory. */
export const MAX_PENDING_IMPORTS = 8;

/** Items past this many share one alert, so that an import cannot send thousands of notifications. */
export const MAX_LOW_STOCK_ALERTS = 100;
