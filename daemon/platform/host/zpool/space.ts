import { ProgramFailed } from '../run.js';
import { runUnlessStuck } from '../run-unless-stuck.js';
import { checkedPool } from './command.js';
import { parseZfsNumber } from './numbers.js';

const COLUMNS = 'name,used,available,referenced,quota,refquota,creation';
/** Tens of thousands of datasets take this long on a busy pool. */
const TIMEOUT_MS = 120_000;

/** In bytes. A quota of 0 is none. */
export interface DatasetSpace {
  readonly name: string;
  /** With its snapshots, children and reservations. */
  readonly used: number;
  readonly available: number;
  readonly referenced: number;
  readonly quota: number;
  readonly refquota: number;
  readonly createdAt: number | null;
}

/** Reads `zfs list -H`, with or without `-p`. */
export function parseDatasetSpace(output: string): DatasetSpace[] {
  return output.split('\n').flatMap((line) => {
    const [name = '', ...cells] = line.split('\t');
    const [used, available, referenced, quota, refquota] = cells.map(parseZfsNumber);
    if (typeof used !== 'number' || typeof available !== 'number') return [];
    const creation = cells[5] ?? '';
    const createdAt = /^\d{1,11}$/.test(creation) ? Number(creation) : Date.parse(creation) / 1000;
    return {
      name,
      used,
      available,
      referenced: referenced ?? 0,
      quota: quota ?? 0,
      refquota: refquota ?? 0,
      createdAt: createdAt >= 0 ? createdAt : null,
    };
  });
}

let hasExactNumbers = true;

/** Every file system of these pools. Volumes have no quota, and count in their parent. */
export async function readDatasetSpace(pools: readonly string[]): Promise<DatasetSpace[]> {
  const args = ['list', hasExactNumbers ? '-Hp' : '-H', '-r', '-t', 'filesystem', '-o', COLUMNS];
  try {
    const { stdout } = await runUnlessStuck('zfs space', 'zfs', [...args, ...pools.map(checkedPool)], {
      timeoutMs: TIMEOUT_MS,
    });
    return parseDatasetSpace(stdout);
  } catch (error) {
    // The usage text that follows the complaint is so long that only its end is kept.
    const isUsageError = error instanceof ProgramFailed && error.result.exitCode === 2;
    if (!hasExactNumbers || !isUsageError) throw error;
    hasExactNumbers = false;
    return readDatasetSpace(pools);
  }
}
