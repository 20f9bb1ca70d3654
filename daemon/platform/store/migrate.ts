import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { SetupError } from '../../common/errors.js';
import type { Sql } from './connect.js';

const FOLDER = join(import.meta.dirname, 'migrations');
/** "deck" in ASCII. Daemons of a fleet that start together migrate one after the other. */
const MIGRATION_LOCK = 0x6465636b;

export interface Migration {
  readonly version: number;
  readonly file: string;
}

export function listMigrations(): Migration[] {
  return readdirSync(FOLDER)
    .filter((file) => /^\d+_\w+\.sql$/.test(file))
    .map((file) => ({ version: parseInt(file, 10), file }))
    .sort((a, b) => a.version - b.version);
}

/** Applies what is missing, up to a version, in one transaction. Refuses a database that newer code has written. */
export async function migrate(sql: Sql, upTo = Infinity): Promise<void> {
  const known = listMigrations();
  await sql.begin(async (tx) => {
    await tx`select pg_advisory_xact_lock(${MIGRATION_LOCK})`;
    await tx`create table if not exists migrations (version integer primary key, applied_at timestamptz not null default now())`;
    const applied = (await tx<{ version: number }[]>`select version from migrations`).map(
      (row) => row.version,
    );
    const [stored, supported] = [Math.max(0, ...applied), known.at(-1)?.version ?? 0];
    if (stored > supported) {
      throw new SetupError(
        `The database is at version ${stored}, newer than the ${supported} that this Deckhand knows: upgrade Deckhand`,
      );
    }
    for (const { version, file } of known) {
      if (version > upTo || applied.includes(version)) continue;
      await tx.unsafe(readFileSync(join(FOLDER, file), 'utf8')).simple();
      await tx`insert into migrations (version) values (${version})`;
    }
  });
}

/** Whether `migrate` would change a database that is in use. */
export async function needsMigration(sql: Sql, upTo = Infinity): Promise<boolean> {
  const [found] = await sql<{ name: string | null }[]>`select to_regclass('migrations')::text as name`;
  if (!found?.name) return false;
  const applied = (await sql<{ version: number }[]>`select version from migrations`).map(
    (row) => row.version,
  );
  return listMigrations().some(({ version }) => version <= upTo && !applied.includes(version));
}
