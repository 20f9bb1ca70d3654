import { quote } from '../../../common/phrase.js';
import { runUnlessStuck } from '../run-unless-stuck.js';

/** A call that hangs blocks only later ones of its purpose, so that a repair can still be tried. */
type Purpose = 'reading' | 'properties' | 'history' | 'change' | `scrub ${string}`;

export async function runZpool(
  purpose: Purpose,
  args: readonly string[],
  timeoutMs?: number,
): Promise<string> {
  return (await runUnlessStuck(`zpool ${purpose}`, 'zpool', args, { timeoutMs })).stdout;
}

/** Pool names start with a letter, so none can pass for an option. */
export function isPoolName(name: unknown): name is string {
  return typeof name === 'string' && /^[A-Za-z][\w.: -]{0,254}$/.test(name);
}

export function checkedPool(name: string): string {
  if (!isPoolName(name)) throw new Error(`Expected the name of a pool, and got ${quote(name)}`);
  return name;
}
