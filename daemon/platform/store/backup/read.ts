import { createHash } from 'node:crypto';
import { createReadStream, statSync } from 'node:fs';
import { pipeline } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import { createGunzip } from 'node:zlib';
import { errorCode, errorMessage, SetupError } from '../../../common/errors.js';
import { type BackupHeader, type BackupRecord, backupRecord, END_OF_ROWS, FORMAT } from './format.js';

const NEWLINE = 0x0a;
const GZIP_MAGIC = Buffer.from([0x1f, 0x8b]);
const MAX_LINE_BYTES = 256 * 1024 * 1024;
const END_OF_ROWS_BYTES = Buffer.from(END_OF_ROWS);

/** A record, or one line of the current table. */
export type BackupEntry = BackupRecord | { readonly record: 'row'; readonly row: Buffer };

/** Some browsers unpack a download, so the text may come with or without gzip. */
async function openText(path: string): Promise<AsyncIterable<Buffer>> {
  if (!statSync(path).isFile()) throw new SetupError(`${path} is not a file. Save the backup to one first`);
  const start = await buffer(createReadStream(path, { end: GZIP_MAGIC.length - 1 }));
  // A failure of either stream reaches whoever reads the last.
  return start.equals(GZIP_MAGIC)
    ? pipeline(createReadStream(path), createGunzip(), () => {})
    : createReadStream(path);
}

/** Yields the lines of each chunk together, each with its line end. */
async function* readLines(path: string): AsyncGenerator<Buffer[]> {
  let begun: Buffer[] = [];
  let begunBytes = 0;
  for await (const chunk of await openText(path)) {
    const lines: Buffer[] = [];
    let start = 0;
    for (let end = chunk.indexOf(NEWLINE); end !== -1; end = chunk.indexOf(NEWLINE, start)) {
      const last = chunk.subarray(start, end + 1);
      lines.push(begunBytes === 0 ? last : Buffer.concat([...begun, last]));
      [begun, begunBytes, start] = [[], 0, end + 1];
    }
    begun.push(chunk.subarray(start));
    begunBytes += chunk.length - start;
    if (begunBytes > MAX_LINE_BYTES) throw new Error('a line is too long');
    yield lines;
  }
  if (begunBytes > 0) throw new Error('it ends in the middle of a line');
}

function parseRecord(text: Buffer): BackupRecord {
  try {
    return backupRecord.parse(JSON.parse(text.toString()));
  } catch {
    throw new Error('it holds a line that is not a valid record');
  }
}

async function* readEntries(path: string): AsyncGenerator<BackupEntry> {
  const hash = createHash('sha256');
  let place: 'start' | 'records' | 'rows' | 'end' = 'start';
  for await (const lines of readLines(path)) {
    for (const text of lines) {
      if (place === 'end') throw new Error('it goes on after its checksum');
      if (place === 'rows') {
        hash.update(text);
        if (text.equals(END_OF_ROWS_BYTES)) place = 'records';
        else yield { record: 'row', row: text };
        continue;
      }
      const entry = parseRecord(text);
      if ((place === 'start') !== (entry.record === 'deckhand-backup'))
        throw new Error('its header is misplaced');
      if (entry.record === 'deckhand-backup' && entry.format > FORMAT) {
        throw new SetupError(
          `${path} was made by Deckhand ${entry.version}. Install that version or a later one`,
        );
      }
      if (entry.record !== 'end') hash.update(text);
      else if (entry.sha256 !== hash.digest('hex')) throw new Error('its checksum does not match');
      place = entry.record === 'table' ? 'rows' : entry.record === 'end' ? 'end' : 'records';
      yield entry;
    }
  }
  if (place !== 'end') throw new Error('it ends before its checksum');
}

/** Throws at the latest after the last entry if the file is not whole. */
export async function* readBackup(path: string): AsyncGenerator<BackupEntry> {
  try {
    yield* readEntries(path);
  } catch (cause) {
    if (cause instanceof SetupError) throw cause;
    const isUnreadable = errorCode(cause)?.startsWith('E') === true;
    const problem = isUnreadable ? 'cannot be read' : 'is damaged, or is not a Deckhand backup';
    throw new SetupError(`${path} ${problem}: ${errorMessage(cause)}`, { cause });
  }
}

export interface BackupSummary extends BackupHeader {
  readonly rows: number;
  readonly files: number;
}

/** Reads the whole file and changes nothing. */
export async function verifyBackup(path: string): Promise<BackupSummary> {
  let header: BackupHeader | undefined;
  let [rows, files] = [0, 0];
  for await (const entry of readBackup(path)) {
    if (entry.record === 'deckhand-backup') header = entry;
    else if (entry.record === 'row') rows += 1;
    else if (entry.record === 'file') files += 1;
  }
  return { ...(header as BackupHeader), rows, files };
}
