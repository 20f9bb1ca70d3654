import { ProgramFailed, runProgram } from '../run.js';
import { upgradesOnlyPkg } from './plans.js';
import { readPkgRemovals } from './reports.js';
import type { Command, Prepare } from './types.js';

const PLAN_TIMEOUT_MS = 300_000;

export async function dryRun(verb: string, args: readonly string[]): Promise<string> {
  const result = await runProgram('pkg', [verb, '-n', ...args], {
    allowFailure: true,
    timeoutMs: PLAN_TIMEOUT_MS,
  });
  // In older versions a dry run that finds something to do exits with 1.
  if (result.exitCode === 0 || /^Number of packages to be /m.test(result.stdout)) return result.stdout;
  throw new ProgramFailed('pkg', { ...result, stderr: result.stderr || result.stdout });
}

/**
 * pkg learns that two packages have a file in common, as two majors of PostgreSQL's client do, only once it has
 * fetched them. And while pkg itself is out of date, its plan shows nothing else.
 */
export async function planPkgRemovals(
  [, verb = '', ...words]: Command,
  prepare?: Prepare,
): Promise<string[]> {
  const args = words.filter((word) => word !== '-y');
  if (verb !== 'install' && verb !== 'upgrade') return readPkgRemovals(await dryRun(verb, args));
  if (prepare !== undefined) {
    if (upgradesOnlyPkg(await dryRun(verb, args))) await prepare(['pkg', 'upgrade', '-y', '-U', 'pkg']);
    await prepare(['pkg', verb, '-y', '--fetch-only', ...args]);
  }
  return readPkgRemovals(await dryRun(verb, ['-U', ...args]));
}
