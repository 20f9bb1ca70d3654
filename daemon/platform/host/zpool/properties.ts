import { checkedPool, runZpool } from './command.js';

export interface PoolProperties {
  /** Stays the same when the pool is imported under another name. */
  readonly guid: string;
  readonly isReadOnly: boolean;
  readonly hasBootFs: boolean;
}

/** Reads `zpool get all`, the one form that every ZFS has. */
export function parsePoolProperties(output: string): Map<string, PoolProperties> {
  const values = new Map<string, Record<string, string>>();
  for (const [, pool = '', property = '', value = ''] of output.matchAll(
    /^(\S.{0,300}?) +(guid|readonly|bootfs) +(\S+)/gm,
  ))
    values.set(pool, { ...values.get(pool), [property]: value });
  return new Map(
    [...values].map(([pool, { guid = '', readonly, bootfs = '-' }]) => [
      pool,
      { guid: /^\d+$/.test(guid) ? guid : '', isReadOnly: readonly === 'on', hasBootFs: bootfs !== '-' },
    ]),
  );
}

export async function readPoolProperties(
  pools: readonly string[],
  timeoutMs?: number,
): Promise<Map<string, PoolProperties>> {
  return parsePoolProperties(
    await runZpool('properties', ['get', 'all', ...pools.map(checkedPool)], timeoutMs),
  );
}
