import { setTimeout as pause } from 'node:timers/promises';
import { type ProgramResult, runProgram } from '../run.js';

/** Listing 100,000 snapshots on a cold pool takes minutes. */
export const ZFS_TIMEOUT_MS = 15 * 60_000;

const BUSY_TRIES = 150;
const BUSY_WAIT_MS = 20;

/** A machine with ZFS: this one, or one behind ssh. */
export interface ZfsHost {
  /** Resolves whatever the exit code. Rejects when the machine or the program cannot be reached. */
  run(program: 'zfs' | 'zpool', args: readonly string[]): Promise<ProgramResult>;
  /** The local command line that runs `zfs` there, for a caller that streams its input or output. */
  commandLine(args: readonly string[]): string[];
}

export const localHost: ZfsHost = {
  run: (program, args) => runProgram(program, args, { allowFailure: true, timeoutMs: ZFS_TIMEOUT_MS }),
  commandLine: (args) => ['zfs', ...args],
};

const REASONS = {
  missing: /does not exist|no such pool|could not find any snapshots/,
  exists: /already exists|more recent snapshots/,
  busy: /is busy|being held|has dependent clones|snapshot is cloned/,
  modified: /has been modified\s+since most recent snapshot/,
} as const;

export type ZfsReason = keyof typeof REASONS | 'other';

/** `zfs` said no. The message is in its own words. */
export class ZfsError extends Error {
  override readonly name = 'ZfsError';
  readonly reason: ZfsReason;

  constructor(stderr: string) {
    super(stderr.split(/^usage:/m, 1)[0]?.trim() || 'zfs failed without a message');
    const known = Object.keys(REASONS) as (keyof typeof REASONS)[];
    this.reason = known.find((reason) => REASONS[reason].test(this.message)) ?? 'other';
  }
}

export function isZfsError(error: unknown, ...reasons: ZfsReason[]): error is ZfsError {
  return error instanceof ZfsError && reasons.includes(error.reason);
}

/** For `.catch`: gives `fallback` for these reasons, and lets every other error through. */
export function tolerate<Fallback>(
  fallback: Fallback,
  ...reasons: ZfsReason[]
): (error: unknown) => Fallback {
  return (error) => {
    if (isZfsError(error, ...reasons)) return fallback;
    throw error;
  };
}

export async function runZfs(host: ZfsHost, args: readonly string[]): Promise<string> {
  const { stdout, stderr, exitCode } = await host.run('zfs', args);
  if (exitCode !== 0) throw new ZfsError(stderr);
  return stdout;
}

/** zfs-fuse keeps a dataset busy for a moment after an unmount. For a rename, see `renameDataset`. */
export async function runZfsPatiently(host: ZfsHost, args: readonly string[]): Promise<string> {
  for (let tries = 1; tries < BUSY_TRIES; tries++) {
    const output = await runZfs(host, args).catch(tolerate(undefined, 'busy'));
    if (output !== undefined) return output;
    await pause(BUSY_WAIT_MS);
  }
  return runZfs(host, args);
}

/** Splits a long list of names, so that a command line stays far below any system's limit. */
export function inBatches<Item>(items: readonly Item[], size = 100): Item[][] {
  return Array.from({ length: Math.ceil(items.length / size) }, (_, index) =>
    items.slice(index * size, (index + 1) * size),
  );
}
