import { runProgram } from '../run.js';

export interface Swap {
  readonly totalBytes: number;
  readonly usedBytes: number;
}

/** Reads `swapinfo -k`: a header, a row for each device, and a Total row if there are several. */
export function parseSwapinfo(output: string): Swap {
  const rows = [...output.matchAll(/^(?!Total )\S+ +(\d+) +(\d+) +-?\d+ +\d+%$/gm)];
  const sum = (column: number): number => 1024 * rows.reduce((total, row) => total + Number(row[column]), 0);
  return { totalBytes: sum(1), usedBytes: sum(2) };
}

/** For FreeBSD, where systeminformation reports none. Undefined elsewhere, and if swapinfo fails. */
export async function readSwap(): Promise<Swap | undefined> {
  if (process.platform !== 'freebsd') return undefined;
  return runProgram('swapinfo', ['-k']).then(
    ({ stdout }) => parseSwapinfo(stdout),
    () => undefined,
  );
}
