import { Busboy } from '@fastify/busboy';
import { Refusal } from '../../../common/errors.js';
import { phrase, quote } from '../../../common/phrase.js';
import { MAX_FILE_BYTES } from '../../../common/inventory-limits.js';
import { fileKind } from '../sheets/file-kind.js';
import type { Upload } from './types.js';

/** What browsers and tools send for these files. `curl --data-binary` calls everything a form. */
const SPREADSHEET_TYPES = new RegExp(
  '^(|(text|application)/(x-)?(csv|tsv|comma-separated-values|tab-separated-values)|text/plain|' +
    '(application|binary)/octet-stream|application/(x-www-form-urlencoded|(x-)?zip(-compressed)?|' +
    '(x-)?(ms-?|dos_ms_)?excel|(x-)?xlsx?|vnd\\.ms-?excel.*|vnd\\.openxmlformats-officedocument\\.spreadsheetml\\..*|wps-office\\.xlsx))$',
);

/** The file in a request's body, which is either the file itself or a form with one file. */
export async function extractFile({ body, contentType }: Upload): Promise<Buffer> {
  const bytes = Buffer.from(body.buffer, body.byteOffset, body.length);
  const { file, type } = /^multipart\/form-data/i.test(contentType)
    ? await readForm(bytes, contentType)
    : { file: bytes, type: contentType };
  if (file.length > MAX_FILE_BYTES) {
    throw new Refusal('tooLarge', phrase`The file is larger than ${MAX_FILE_BYTES / 2 ** 20} MiB`);
  }
  const essence = type.replace(/;.*/s, '').trim().toLowerCase();
  // These two get the advice that goes with their content.
  if (/opendocument\.spreadsheet|numbers/.test(essence) && fileKind(file) === 'xlsx') return file;
  if (SPREADSHEET_TYPES.test(essence)) return file;
  throw new Refusal('invalid', phrase`The MIME type ${quote(essence)} is not that of a CSV or XLSX file`);
}

function readForm(body: Buffer, contentType: string): Promise<{ file: Buffer; type: string }> {
  return new Promise<{ chunks: Buffer[]; type: string }[]>((resolve, reject) => {
    const files: { chunks: Buffer[]; type: string }[] = [];
    const form = new Busboy({
      headers: { 'content-type': contentType },
      isPartAFile: (field, type, filename) =>
        field === 'file' || type === 'application/octet-stream' || filename !== undefined,
    });
    form.on('file', (_field, stream, _filename, _encoding, type) => {
      const chunks: Buffer[] = [];
      files.push({ chunks, type });
      stream.on('data', (chunk: Buffer) => chunks.push(chunk)).on('error', reject);
    });
    form.on('error', reject).on('finish', () => resolve(files));
    form.end(body);
  }).then(
    (files) => {
      // A browser sends an empty part for a file input that was left alone.
      const [first, second] = files.filter(({ chunks }) => chunks.length > 0 || files.length === 1);
      if (first === undefined || second !== undefined)
        throw new Refusal('invalid', phrase`The form must hold exactly one file`);
      return { file: Buffer.concat(first.chunks), type: first.type };
    },
    (cause: unknown) => {
      throw new Refusal('invalid', phrase`The multipart form is malformed or cut off`, { cause });
    },
  );
}
