import { findProgram } from './programs.js';
import { ProgramFailed, runProgram } from './run.js';

export const BECTL = 'bectl';

/** Destroying an environment with many snapshots takes a while. */
const TIMEOUT_MS = 300_000;
const ROW = /^([^\t]+)\t(-|[NRT]{1,3})\t([^\t]+)\t([^\t]+)\t(\d{4}-\d\d-\d\d \d\d:\d\d)?$/;

export interface BootEnvironment {
  readonly name: string;
  /** `N` runs now, `R` on reboot and `T` on the next boot only; `-` for none of them. */
  readonly flags: string;
  readonly mountpoint: string | null;
  /** Rounded, such as `1.52G`. */
  readonly space: string;
  /** In the host's own time, to the minute. */
  readonly created: string;
}

/** Gives what it printed. */
export async function bectl(...args: readonly string[]): Promise<string> {
  const result = await runProgram(BECTL, args, { timeoutMs: TIMEOUT_MS, allowFailure: true });
  if (result.exitCode === 0) return result.stdout;
  // `activate` reports its failure on standard output.
  throw new ProgramFailed(BECTL, { ...result, stderr: result.stderr + result.stdout.slice(-1000) });
}

/** False on UFS, in a jail, and on a pool that is not laid out for them. */
export async function hasBootEnvironments(): Promise<boolean> {
  if (findProgram(BECTL) === undefined) return false;
  return (await runProgram(BECTL, ['check'], { allowFailure: true })).exitCode === 0;
}

/** Reads `bectl list -H`. Undefined if a line is not understood. */
export function parseBootEnvironments(output: string): BootEnvironment[] | undefined {
  const found: BootEnvironment[] = [];
  for (const line of output.split('\n').filter(Boolean)) {
    const [, name, flags = '', mountpoint = '', space = '', created = ''] = ROW.exec(line) ?? [];
    if (name === undefined) return undefined;
    found.push({ name, flags, mountpoint: mountpoint === '-' ? null : mountpoint, space, created });
  }
  return found;
}

export async function listBootEnvironments(): Promise<BootEnvironment[]> {
  const result = await runProgram(BECTL, ['list', '-H']);
  const found = parseBootEnvironments(result.stdout);
  // There is always the one that runs.
  if (found !== undefined && found.length > 0) return found;
  const stderr = `its list is not understood: ${JSON.stringify(result.stdout.slice(0, 200))}`;
  throw new ProgramFailed(BECTL, { ...result, stderr });
}
