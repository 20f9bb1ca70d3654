import Papa from 'papaparse';
import { type Pages, parsePages } from '../pages.js';
import { guardFormula } from '../sheets/formula-guard.js';
import { EXPORT_HEADER, type ExportRow } from './table.js';

export async function* writeCsv(rows: Pages): AsyncGenerator<Uint8Array> {
  // Without the byte order mark, Excel takes UTF-8 for the local code page.
  yield Buffer.from(`\ufeff${EXPORT_HEADER.join(',')}\r\n`);
  for await (const page of parsePages<ExportRow>(rows)) {
    const guarded = page.map((row) =>
      row.map((cell) => (typeof cell === 'string' ? guardFormula(cell) : cell)),
    );
    const quotes = (cell: unknown): boolean => typeof cell === 'string' && /[;\t]/.test(cell);
    yield Buffer.from(`${Papa.unparse(guarded, { quotes })}\r\n`);
  }
}
