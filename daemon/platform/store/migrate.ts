import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { ISql } from 'postgres';
import { SetupError } from '../../common/errors.js';
import type { Sql } from './connect.js';

const FOLDER = join(import.meta.dirname, 'migrations');
/** "deck" in ASCII. Daemons of a fleet that start together migrate one after the other. */
const MIGRATION_LOCK = 0x6465636b;
/** The first release refuses a database whose `migrations` has a higher version than this. */
const RELEASED_VERSION = 9;
/** Its daemons work on the tables up to this version, as test/features/fleet/upgrade.test.js proves. */
export const LAST_COMPATIBLE_VERSION = 16;
/** The one that adds `machines.schema_version`. */
const MACHINE_VERSIONS_SINCE = 16;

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
  return (await sql<{ version: number }[]>`select abs(version) as version from migrations`).map(
    (row) => row.version,
  );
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

/**
 * While a fleet has a host of the first release, the versions that it can work with are stored negated, so that it
 * still starts. A single host, or a fleet that is upgraded, is closed to it.
 */
async function admitReleasedHosts(sql: ISql): Promise<void> {
  await sql`
    with fleet as (
      select case when count(*) > 1 and count(schema_version) < count(*) then -1 else 1 end as sign
      from machines where uid is not null
    )
    update migrations set version = -version from fleet
    where abs(version) > ${RELEASED_VERSION} and abs(version) <= ${LAST_COMPATIBLE_VERSION} and sign(version) <> fleet.sign`;
}

/**
 * A statement that was prepared before its table grew fails the next transaction that uses it, once on each
 * connection, which could cost an older daemon an alarm. A lost connection is something that it knows to retry.
 */
async function reconnectOthers(sql: ISql): Promise<void> {
  await sql`
    select pg_terminate_backend(pid) from pg_stat_activity
    where datname = current_database() and usename = current_user and application_name = 'deckhand'
      and pid <> pg_backend_pid()
      and (select count(*) from machines where uid is not null) > 1`;
}

/** Notes that this machine's daemon has been upgraded. */
export async function recordSchemaVersion(sql: Sql, machineId: number): Promise<void> {
  const version = listMigrations().at(-1)?.version ?? 0;
  await sql.begin(async (tx) => {
    await tx`select pg_advisory_xact_lock(${MIGRATION_LOCK})`;
    await tx`update machines set schema_version = ${version} where id = ${machineId} and schema_version is distinct from ${version}`;
    await admitReleasedHosts(tx);
  });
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
    if (upTo < MACHINE_VERSIONS_SINCE || missing(applied, upTo).length === 0) return;
    await admitReleasedHosts(tx);
    await reconnectOthers(tx);
  });
}
