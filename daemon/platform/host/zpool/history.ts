import { checkedPool, runZpool } from './command.js';

const TIMEOUT_MS = 120_000;

/** A `zpool` command that somebody ran. What ZFS and its event daemon do by themselves is not among them. */
export interface PoolCommand {
  readonly at: number;
  readonly subcommand: string;
  /** The letters of its leading options. */
  readonly options: string;
}

export function parsePoolHistory(output: string): PoolCommand[] {
  const lines = output.matchAll(/^(\d{4}-\d\d-\d\d)\.(\d\d:\d\d:\d\d) zpool (\w+)((?: -\w+){0,9})/gm);
  return [...lines].map(([, day, time, subcommand = '', options = '']) => ({
    at: Date.parse(`${day}T${time}`) / 1000,
    subcommand,
    options: options.replace(/[ -]/g, ''),
  }));
}

export async function readPoolHistory(pool: string): Promise<PoolCommand[]> {
  return parsePoolHistory(await runZpool('history', ['history', checkedPool(pool)], TIMEOUT_MS));
}
