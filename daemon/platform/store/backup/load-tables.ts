import { pipeline } from 'node:stream/promises';
import type { ISql } from 'postgres';
import { SetupError } from '../../../common/errors.js';
import type { BackupEntry } from './read.js';
import { COPY_SETTINGS, copyTarget, listTables, quoteName } from './tables.js';

const ROWS_PER_WRITE = 500;

/** Takes rows off `entries`, and leaves the first entry that is not one in `after`. */
async function* takeRows(
  entries: AsyncIterator<BackupEntry, void>,
  after: { entry?: BackupEntry },
): AsyncGenerator<Buffer> {
  const rows: Buffer[] = [];
  for (;;) {
    const { value: entry } = await entries.next();
    if (entry?.record !== 'row') {
      after.entry = entry ?? undefined;
      break;
    }
    if (rows.push(entry.row) === ROWS_PER_WRITE) yield Buffer.concat(rows.splice(0));
  }
  if (rows.length > 0) yield Buffer.concat(rows);
}

async function copyIn(
  sql: ISql,
  entries: AsyncIterator<BackupEntry, void>,
  known: Set<string>,
): Promise<void> {
  let entry = (await entries.next()).value ?? undefined;
  while (entry !== undefined) {
    if (entry.record === 'table') {
      if (!known.has(entry.name))
        throw new SetupError(`The backup has a table ${entry.name}, which Deckhand has not`);
      const after: { entry?: BackupEntry } = {};
      await pipeline(
        takeRows(entries, after),
        await sql.unsafe(`copy ${copyTarget(entry)} from stdin`).writable(),
      );
      entry = after.entry;
      continue;
    }
    if (entry.record === 'sequence')
      await sql`select setval(${quoteName(entry.name)}::text, ${entry.value}::text::bigint)`;
    entry = (await entries.next()).value ?? undefined;
  }
}

/** Replaces every row, inside the caller's transaction. Foreign keys are checked at the end, so order is free. */
export async function loadTables(sql: ISql, entries: AsyncIterator<BackupEntry, void>): Promise<void> {
  await sql.unsafe(COPY_SETTINGS);
  const names = (await listTables(sql)).map((table) => table.name);
  const foreignKeys = await sql<{ owner: string; name: string; definition: string }[]>`
    select conrelid::regclass::text as owner, conname::text as name, pg_get_constraintdef(oid) as definition
    from pg_constraint
    where contype = 'f' and connamespace = (select oid from pg_namespace where nspname = current_schema())`;

  for (const { owner, name } of foreignKeys)
    await sql.unsafe(`alter table ${owner} drop constraint ${quoteName(name)}`);
  for (const name of names) await sql.unsafe(`alter table ${quoteName(name)} disable trigger user`);
  await sql.unsafe(`truncate ${names.map(quoteName).join(', ')}`);
  await copyIn(sql, entries, new Set(names));
  for (const name of names) await sql.unsafe(`alter table ${quoteName(name)} enable trigger user`);
  for (const { owner, name, definition } of foreignKeys) {
    await sql.unsafe(`alter table ${owner} add constraint ${quoteName(name)} ${definition}`);
  }
  await sql.unsafe(`analyze ${names.map(quoteName).join(', ')}`);
}
