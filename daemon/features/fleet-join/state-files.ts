// The ids in the state directory. Each step may be cut off and run again.
import {
  existsSync,
  lstatSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  symlinkSync,
} from 'node:fs';
import { join } from 'node:path';
import { syncPath, writeFileAtomically } from '../../common/files.js';
import { reportPath } from '../replication/transfer/order.js';
import type { IdMap } from './ids.js';
import { joinFolder } from './record.js';
import { mapDocument, mapOrderFile, mapRecord } from './references.js';

type JsonObject = Record<string, unknown>;

function mapList(ids: IdMap, table: string, records: unknown): JsonObject[] {
  return (records as JsonObject[]).map((record) => mapRecord(ids, table, record));
}

/** By the entry's name in the `LocalCopy`. */
export function mapLocalEntry(ids: IdMap, name: string, value: JsonObject): unknown {
  if (name === 'machine') return mapRecord(ids, 'machines', value);
  if (name === 'checks') return mapList(ids, 'checks', value);
  if (name === 'preserver.tasks') return { ...value, tasks: mapList(ids, 'preserver_tasks', value.tasks) };
  if (name !== 'channels') return mapDocument(ids, value);
  const channels = mapList(ids, 'notification_channels', value.channels);
  return { ...value, channels, silences: mapList(ids, 'alert_silences', value.silences) };
}

function namesIn(folder: string): string[] {
  return existsSync(folder) ? readdirSync(folder) : [];
}

function mapLocalFile(ids: IdMap, file: string, text: string): string {
  try {
    return JSON.stringify(mapLocalEntry(ids, file.replace(/\.json$/, ''), JSON.parse(text) as JsonObject));
  } catch (error) {
    // The `LocalCopy` passes over a file that is no JSON.
    if (error instanceof SyntaxError) return text;
    throw error;
  }
}

function foldersOf(stateDir: string): { next: string; old: string } {
  return { next: join(joinFolder(stateDir), 'local.next'), old: join(joinFolder(stateDir), 'local.old') };
}

/** The mapped copy is built apart. That the old one has been moved aside says that it is whole. */
export function mapLocalCopy(stateDir: string, ids: IdMap): void {
  const [local, { next, old }] = [join(stateDir, 'local'), foldersOf(stateDir)];
  if (!existsSync(old)) {
    rmSync(next, { recursive: true, force: true });
    for (const folder of [local, next]) mkdirSync(folder, { recursive: true, mode: 0o700 });
    for (const file of namesIn(local))
      writeFileAtomically(join(next, file), mapLocalFile(ids, file, readFileSync(join(local, file), 'utf8')));
    renameSync(local, old);
  }
  if (existsSync(next)) {
    rmSync(local, { recursive: true, force: true });
    renameSync(next, local);
  }
  for (const folder of [stateDir, joinFolder(stateDir)]) syncPath(folder);
}

export function removeOldLocalCopy(stateDir: string): void {
  rmSync(foldersOf(stateDir).old, { recursive: true, force: true });
}

/**
 * A transfer that is running goes on writing its report under the old name, so the new one is a link to that.
 * Its next run removes the link.
 */
export function mapOrderFiles(stateDir: string, ids: IdMap): void {
  const folder = join(stateDir, 'replication');
  const offset = ids.offsets.preserver_tasks ?? 0;
  for (const file of namesIn(folder)) {
    // An id above the offset is a new one.
    if (!(Number(/^(?:verify-)?(\d+)\.json$/.exec(file)?.[1]) <= offset)) continue;
    const order = join(folder, mapOrderFile(ids, file));
    if (!lstatSync(reportPath(order), { throwIfNoEntry: false }))
      symlinkSync(reportPath(file), reportPath(order));
    renameSync(join(folder, file), order);
  }
}
