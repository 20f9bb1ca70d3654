import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { ISql } from 'postgres';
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

export async function appliedVersions(sql: ISql): Promise<number[]> {
  const [table] = await sql<[{ name: string | null }]>`select to_regclass('migrations')::text as name`;
  if (table.name === null) return [];
  return (await sql<{ version: number }[]>`select version from migrations`).map((row) => row.version);
}

export function refuseNewer(applied: readonly number[]): void {
  const [stored, supported] = [Math.max(0, ...applied), listMigrations().at(-1)?.version ?? 0];
  if (stored <= supported) return;
  throw new SetupError(
    `The database is at version ${stored}, newer than the ${supported} that this Deckhand knows: upgrade Deckhand`,
  );
}

function missing(applied: readonly number[], upTo: number): Migration[] {
  return listMigrations().filter(({ version }) => version <= upTo && !applied.includes(version));
}

/** Whether `migrate` would change a database that is in use. */
export async function needsMigration(sql: Sql, upTo = Infinity): Promise<boolean> {
  const applied = await appliedVersions(sql);
  return applied.length > 0 && missing(applied, upTo).length > 0;
}

/** Applies what is missing, up to a version, in one transaction. Refuses a database that newer code has written. */
export async function migrate(sql: Sql, upTo = Infinity): Promise<void> {
  await sql.begin(async (tx) => {
    await tx`select pg_advisory_xact_lock(${MIGRATION_LOCK})`;
    await tx`create table if not exists migrations (version integer primary key, applied_at timestamptz not null default now())`;
    const applied = await appliedVersions(tx);
    refuseNewer(applied);
    for (const { version, file } of missing(applied, upTo)) {
      await tx.unsafe(readFileSync(join(FOLDER, file), 'utf8')).simple();
      await tx`insert into migrations (version) values (${version})`;
    }
  });
}
