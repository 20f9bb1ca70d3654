import type { ISql } from 'postgres';
import { END_OF_ROWS, line } from './format.js';
import { copyTarget, listTables } from './tables.js';

const CHUNK_BYTES = 256 * 1024;

/** Rows come one by one, and each write to gzip is a trip to the thread pool. */
async function* inChunks(rows: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
  const waiting: Buffer[] = [];
  let bytes = 0;
  for await (const row of rows) {
    waiting.push(row);
    bytes += row.length;
    if (bytes < CHUNK_BYTES) continue;
    yield Buffer.concat(waiting.splice(0));
    bytes = 0;
  }
  if (bytes > 0) yield Buffer.concat(waiting);
}

/** `sql` is inside a repeatable-read transaction, so all tables are of one moment. */
export async function* dumpTables(sql: ISql): AsyncGenerator<string | Buffer> {
  for (const table of await listTables(sql)) {
    yield line({ record: 'table', ...table });
    yield* inChunks(await sql.unsafe(`copy ${copyTarget(table)} to stdout`).readable());
    yield END_OF_ROWS;
  }
  // Sequences know no snapshot. Read last, they are at least as far as any row.
  const sequences = await sql<{ name: string; value: string }[]>`
    select sequencename::text as name, last_value::text as value from pg_sequences
    where schemaname = current_schema() and last_value is not null`;
  for (const sequence of sequences) yield line({ record: 'sequence', ...sequence });
}
