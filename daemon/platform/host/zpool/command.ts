import { ProgramTimedOut, runProgram } from '../run.js';

/** Calls that outlived their deadline and SIGKILL. Readings and changes are apart, so that a repair can still be tried. */
const stuck = new Map<'reading' | 'change', ProgramTimedOut>();

/** Runs `zpool`, unless an earlier one still hangs: on a suspended pool they would pile up for ever. */
export async function runZpool(
  purpose: 'reading' | 'change',
  args: readonly string[],
  timeoutMs?: number,
): Promise<string> {
  const earlier = stuck.get(purpose);
  if (earlier) throw earlier;
  try {
    return (await runProgram('zpool', args, { timeoutMs })).stdout;
  } catch (error) {
    if (error instanceof ProgramTimedOut) {
      stuck.set(purpose, error);
      void error.ended.then(() => stuck.delete(purpose));
    }
    throw error;
  }
}

/** True while a reading is stuck in the kernel, where any other ZFS command would join it. */
export function isZpoolStuck(): boolean {
  return stuck.has('reading');
}

/** Pool names start with a letter, so none can pass for an option. */
export function isPoolName(name: unknown): name is string {
  return typeof name === 'string' && /^[A-Za-z][\w.: -]{0,254}$/.test(name);
}
