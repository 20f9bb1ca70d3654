import type { ReservedSql } from 'postgres';
import { VERSION } from '../../../common/package.js';
import type { Sql } from '../connect.js';
import { dumpTables } from './dump-tables.js';
import { FORMAT, line } from './format.js';
import { belongsInBackup, dumpFiles } from './state-files.js';
import { COPY_SETTINGS } from './tables.js';

export interface BackupHost {
  readonly name: string;
  readonly stateDir: string;
}

export interface Snapshot {
  readonly sql: ReservedSql;
  readonly schema: number;
  readonly created: Date;
  /** Safe to call again. */
  end(): Promise<void>;
}

export async function takeSnapshot(pool: Sql): Promise<Snapshot> {
  const sql = await pool.reserve();
  let ending: Promise<void> | undefined;
  const release = (): void => void sql.release();
  const end = (): Promise<void> => (ending ??= sql`rollback`.then(release, release));
  try {
    await sql.unsafe(`begin isolation level repeatable read read only; ${COPY_SETTINGS}`).simple();
    const created = new Date();
    const [{ schema }] = await sql<[{ schema: number }]>`select max(abs(version)) as schema from migrations`;
    return { sql, schema, created, end };
  } catch (error) {
    await end();
    throw error;
  }
}

/** The text of a backup, without its checksum. */
export async function* dump(
  snapshot: Snapshot,
  host: BackupHost,
  withJobLogs: boolean,
): AsyncGenerator<string | Buffer> {
  const about = { version: VERSION, created: snapshot.created.toISOString(), machine: host.name };
  yield line({ record: 'deckhand-backup', format: FORMAT, ...about, schema: snapshot.schema });
  yield* dumpTables(snapshot.sql);
  await snapshot.end();
  yield* dumpFiles(host.stateDir, (path) => belongsInBackup(path, withJobLogs));
}
