import { createHash } from 'node:crypto';
import { z } from 'zod';

/*
 * A backup is gzipped text. Each line is one JSON record, except after a `table` record: there come the rows,
 * as PostgreSQL's COPY writes them, up to a line of `\.`. The last record holds the SHA-256 of all before it.
 */

export const FORMAT = 1;
export const END_OF_ROWS = '\\.\n';

/** A path below the state directory, which cannot lead out of it. */
const innerPath = z.string().refine((path) => path.split('/').every((step) => !/^\.{0,2}$|\0/.test(step)));

export const backupRecord = z.discriminatedUnion('record', [
  z.object({
    record: z.literal('deckhand-backup'),
    format: z.int(),
    version: z.string(),
    created: z.string(),
    machine: z.string(),
    /** The last migration that the tables had seen. */
    schema: z.int(),
  }),
  z.object({ record: z.literal('table'), name: z.string(), columns: z.array(z.string()) }),
  z.object({ record: z.literal('sequence'), name: z.string(), value: z.string().regex(/^-?\d+$/) }),
  z.object({ record: z.literal('file'), path: innerPath, mode: z.int() }),
  /** The next piece of the last file. */
  z.object({ record: z.literal('bytes'), base64: z.string() }),
  z.object({ record: z.literal('end'), sha256: z.string() }),
]);

export type BackupRecord = z.infer<typeof backupRecord>;

export type BackupHeader = Extract<BackupRecord, { record: 'deckhand-backup' }>;

export function line(record: BackupRecord): string {
  return `${JSON.stringify(record)}\n`;
}

/** Passes the text on, and ends it with its checksum. */
export async function* sealed(
  pieces: AsyncIterable<string | Buffer>,
  onProgress: () => void,
): AsyncGenerator<string | Buffer> {
  const hash = createHash('sha256');
  for await (const piece of pieces) {
    hash.update(piece);
    onProgress();
    yield piece;
  }
  yield line({ record: 'end', sha256: hash.digest('hex') });
}
