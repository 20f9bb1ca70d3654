import { Zip, ZipDeflate } from 'fflate';
import { type Pages, parsePages } from '../pages.js';
import { EXPORT_HEADER, type ExportRow } from './table.js';
import { FIXED_PARTS, SHEET_END, SHEET_PATH, SHEET_START, STYLE } from './xlsx-parts.js';

export async function* writeXlsx(rows: Pages): AsyncGenerator<Uint8Array> {
  const packed: Uint8Array[] = [];
  const zip = new Zip((error, chunk) => {
    if (error !== null) throw error;
    packed.push(chunk);
  });
  const addPart = (path: string): ZipDeflate => {
    const part = new ZipDeflate(path, { level: 1 });
    zip.add(part);
    return part;
  };
  for (const [path, xml] of Object.entries(FIXED_PARTS)) addPart(path).push(Buffer.from(xml), true);

  const sheet = addPart(SHEET_PATH);
  let number = 1;
  sheet.push(Buffer.from(SHEET_START + rowXml(EXPORT_HEADER, number, STYLE.header)));
  for await (const page of parsePages<ExportRow>(rows)) {
    sheet.push(Buffer.from(page.map((row) => rowXml(row, ++number, STYLE.text)).join('')));
    yield* packed.splice(0);
  }
  sheet.push(Buffer.from(SHEET_END), true);
  zip.end();
  yield* packed;
}

function rowXml(row: ExportRow, number: number, textStyle: number): string {
  const cells = row.map((cell, column) => {
    const reference = `${String.fromCharCode(65 + column)}${number}`;
    if (cell === null || cell === '') return '';
    if (typeof cell === 'number') return `<c r="${reference}"><v>${cell}</v></c>`;
    return `<c r="${reference}" s="${textStyle}" t="inlineStr"><is><t xml:space="preserve">${escapeText(cell)}</t></is></c>`;
  });
  return `<row r="${number}">${cells.join('')}</row>`;
}

/** What XML cannot hold is written as `_x000D_`, and so is the start of a text that only looks like that. */
function escapeText(text: string): string {
  const hex = (character: string): string =>
    character.charCodeAt(0).toString(16).toUpperCase().padStart(4, '0');
  return text
    .replace(/_(?=x[\dA-Fa-f]{4})|[^\P{Cc}\t\n]|[\ufffe\uffff]/gu, (character) => `_x${hex(character)}_`)
    .replace(/[&<>]/g, (character) => `&#x${hex(character)};`);
}
