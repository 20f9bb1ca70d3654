import Papa from 'papaparse';
import { Refusal } from '../../../common/errors.js';
import { phrase } from '../../../common/phrase.js';
import { MAX_LINES, MAX_ROW_LENGTH } from '../../../common/inventory-limits.js';
import { unguardFormula } from './formula-guard.js';
import { tooManyRows } from './refusals.js';
import type { RowVisitor, Sheet } from './types.js';

const SEPARATORS = [',', ';', '\t', '|'];
const CHUNK_LENGTH = 256 * 1024;

/** One sheet for each separator that the text may use. The header shows which of them is right. */
export function csvReadings(decoded: string): Sheet[] {
  // Files that were edited on two systems mix their line ends.
  const text = decoded.includes('\r') ? toLineFeeds(decoded) : decoded;
  refuseJoinedLines(text);
  const [hint = '', declared] = /^"?sep=([^\n"])"?[,;\t ]*\n/i.exec(text) ?? [];
  // The hint stays as an empty line, so that row numbers are those of the file.
  const body = hint === '' ? text : text.slice(hint.length - 1);
  const separators = declared === undefined ? SEPARATORS.filter((mark) => body.includes(mark)) : [declared];
  return (separators.length > 0 ? separators : [',']).map((separator) => ({
    separator,
    read: (visit) => readRows(dropSpacesBeforeQuotes(body, separator), separator, visit),
  }));
}

/** Rows that have lost their line ends would pass for one long header, and import nothing without a word. */
function refuseJoinedLines(text: string): void {
  if (text.includes('\n') || !/\d/.test(text)) return;
  throw new Refusal(
    'invalid',
    phrase`The file has no line ends; curl drops them with -d, so use --data-binary @file or -F file=@file`,
  );
}

/** In pieces, because one replacement over millions of lines takes many times the text's memory. */
function toLineFeeds(text: string): string {
  const pieces: string[] = [];
  for (let start = 0, end; start < text.length; start = end) {
    end = start + CHUNK_LENGTH;
    if (text[end] === '\n') end += 1;
    pieces.push(text.slice(start, end).split(/\r\n?/).join('\n'));
  }
  return pieces.join('');
}

/** In `a, "b, c"` the quotes are meant as quotes, but the parser honours them only right after a separator. */
function dropSpacesBeforeQuotes(text: string, separator: string): string {
  if (!SEPARATORS.includes(separator) || !text.includes(`${separator} "`)) return text;
  const quotedField = new RegExp(`(?<=^|[${separator}\n])( {0,8})"[^"]*(?:""[^"]*){0,4096}"`, 'g');
  // In pieces, for the same reason.
  const pieces: string[] = [];
  const fields: string[] = [];
  let copied = 0;
  for (const { index, 1: spaces = '' } of text.matchAll(quotedField)) {
    if (spaces === '') continue;
    fields.push(text.slice(copied, index));
    copied = index + spaces.length;
    if (fields.length >= 4096) pieces.push(fields.splice(0).join(''));
  }
  return [...pieces, ...fields, text.slice(copied)].join('');
}

function readRows(text: string, delimiter: string, visit: RowVisitor): void {
  let [rowsRead, lengthFed] = [0, 0];
  const readChunk = ({ data, errors, meta }: Papa.ParseResult<string[]>, parser: Papa.Parser): void => {
    const brokenAt = errors.find((error) => error.type === 'Quotes')?.row;
    // Emptied, since the parser recurses from chunk to chunk and would keep them all.
    for (const [index, cells] of data.splice(0).entries()) {
      const number = ++rowsRead;
      if (number > MAX_LINES) throw tooManyRows(MAX_LINES);
      if (index === brokenAt) {
        throw new Refusal('invalid', phrase`Row ${number}: a quotation mark is misplaced or never closed`);
      }
      if (cells.every((cell) => cell.trim() === '')) continue;
      if (cells.reduce((length, cell) => length + cell.length + 1, -1) > MAX_ROW_LENGTH)
        throw rowTooLong(number);
      if (!visit({ number, cells: cells.map(unguardFormula) })) return parser.abort();
    }
    lengthFed = Math.min(text.length, lengthFed + CHUNK_LENGTH);
    if (lengthFed - meta.cursor > MAX_ROW_LENGTH) throw rowTooLong(rowsRead + 1);
  };
  // The types know `chunk` only for files, but text is streamed in the same way.
  const config = { delimiter, newline: '\n', chunkSize: CHUNK_LENGTH, chunk: readChunk };
  Papa.parse<string[]>(text, config as Papa.ParseConfig<string[]>);
}

function rowTooLong(row: number): Refusal {
  return new Refusal(
    'invalid',
    phrase`Row ${row} is longer than ${MAX_ROW_LENGTH} characters, or has a quotation mark that is never closed`,
  );
}
