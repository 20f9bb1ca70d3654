import { type ProgramResult, ProgramTimedOut, type RunOptions, runProgram } from './run.js';

/** Calls that outlived their deadline and SIGKILL. */
const stuck = new Map<string, ProgramTimedOut>();

/** Runs a program, unless an earlier call with this key still hangs: on a dead disk they would pile up for ever. */
export async function runUnlessStuck(
  key: string,
  program: string,
  args: readonly string[],
  options?: RunOptions,
): Promise<ProgramResult> {
  const earlier = stuck.get(key);
  if (earlier) throw earlier;
  try {
    return await runProgram(program, args, options);
  } catch (error) {
    if (error instanceof ProgramTimedOut) {
      stuck.set(key, error);
      void error.ended.then(() => stuck.delete(key));
    }
    throw error;
  }
}
