import { type MirrorDeps, MirroredValue } from '../mirrored-value.js';
import type { Pool } from '../types.js';
import { PoolMemory } from './memory.js';
import { newRecord, type PoolRecord } from './record.js';

/** The remembered pools, with or without the database. `lastPools` stand in where none were ever stored. */
export async function loadPoolMemory(
  deps: MirrorDeps,
  lastPools: () => readonly Pool[],
): Promise<PoolMemory> {
  const stored = new MirroredValue<PoolRecord[]>('pools', deps);
  const memory = new PoolMemory((records) => stored.set(records));
  await stored.load(
    (records) => memory.adopt(records),
    () => lastPools().map(({ name, health }) => ({ ...newRecord(name), health })),
  );
  return memory;
}
