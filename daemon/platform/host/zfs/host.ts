import { StringDecoder } from 'node:string_decoder';
import { setImmediate as nextTurn, setTimeout as pause } from 'node:timers/promises';
import { type ProgramResult, ProgramTimedOut, runProgram } from '../run.js';
import { type StartOptions, startProcess, type ZfsProcess } from './process.js';

/** Listing 100,000 snapshots on a cold pool takes minutes. */
export const ZFS_TIMEOUT_MS = 15 * 60_000;

/** `zfs` prints nothing until it has read and sorted all that it lists. */
const LISTING_TIMEOUT_MS = 4 * 3600_000;
const MAX_LINE_CHARACTERS = 2 ** 20;
/** The names of one command. A remote shell gets the whole line as one argument, which Linux limits to 128 KiB. */
const MAX_BATCH_CHARACTERS = 64_000;
const MAX_MESSAGE_CHARACTERS = 4096;
const BUSY_TRIES = 150;
const BUSY_WAIT_MS = 20;

/** A machine with ZFS: this one, or one behind ssh. */
export interface ZfsHost {
  /** Resolves whatever the exit code. Rejects when the machine or the program cannot be reached. */
  run(program: 'zfs' | 'zpool', args: readonly string[]): Promise<ProgramResult>;
  /** Starts `zfs` there, for a caller that streams its input or output. */
  start(args: readonly string[], options?: StartOptions): ZfsProcess;
}

export const localHost: ZfsHost = {
  run: (program, args) => runProgram(program, args, { allowFailure: true, timeoutMs: ZFS_TIMEOUT_MS }),
  start: (args, options) => startProcess('zfs', args, options),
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
    const said = stderr.split(/^usage:/m, 1)[0]?.trim() ?? '';
    super(said.slice(-MAX_MESSAGE_CHARACTERS) || 'zfs failed without a message');
    const known = Object.keys(REASONS) as (keyof typeof REASONS)[];
    this.reason = known.find((reason) => REASONS[reason].test(this.message)) ?? 'other';
  }
}

export function isZfsError(error: unknown, ...reasons: ZfsReason[]): error is ZfsError {
  return error instanceof ZfsError && reasons.includes(error.reason);
}

/** The account lacks a delegated permission, or the pool was imported read-only. */
export function isDenied(error: unknown): boolean {
  return error instanceof ZfsError && /permission denied|read-only/i.test(error.message);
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

/** The output of any size, some lines at a time. Throws at the end if `zfs` failed. */
export async function* streamZfs(host: ZfsHost, args: readonly string[]): AsyncGenerator<string[]> {
  const zfs = host.start(args);
  zfs.input.end();
  let isLate = false;
  const timer = setTimeout(() => {
    isLate = true;
    zfs.kill();
  }, LISTING_TIMEOUT_MS);
  const decoder = new StringDecoder();
  let rest = '';
  try {
    for await (const chunk of zfs.output) {
      const lines = (rest + decoder.write(chunk)).split('\n');
      rest = lines.pop() ?? '';
      if (rest.length > MAX_LINE_CHARACTERS) throw new ZfsError('zfs printed a line of over 1 MiB');
      yield lines;
      await nextTurn();
    }
    const { exitCode, stderr } = await zfs.ending();
    if (exitCode !== 0) throw new ZfsError(stderr);
  } catch (error) {
    throw isLate ? new ProgramTimedOut('zfs', LISTING_TIMEOUT_MS, Promise.resolve()) : error;
  } finally {
    clearTimeout(timer);
    zfs.kill();
  }
}

/**
 * For a command that takes many names, goes on after a failure, and writes a line for each. Gives the lines that
 * are `harmless`, and throws the others.
 */
export async function runZfsOnEach(
  host: ZfsHost,
  command: readonly string[],
  names: readonly string[],
  harmless: RegExp,
): Promise<string[]> {
  const passed: string[] = [];
  for (const batch of inCommandLines(names)) {
    const zfs = host.start([...command, ...batch]);
    zfs.input.end();
    const [{ exitCode, stderr }] = await Promise.all([zfs.ending(), drain(zfs.output)]);
    if (exitCode === 0) continue;
    const complaints = stderr.split('\n').filter((line) => line.startsWith('cannot '));
    const harmful = complaints.filter((line) => !harmless.test(line));
    if (harmful.length > 0 || complaints.length === 0)
      throw new ZfsError(harmful.slice(0, 3).join('\n') || stderr);
    passed.push(...complaints);
  }
  return passed;
}

async function drain(output: AsyncIterable<Buffer>): Promise<void> {
  for await (const chunk of output) void chunk;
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

/** Splits a long list of names, so that a command line stays below any system's limit. */
export function inCommandLines(names: readonly string[]): string[][] {
  const batches: string[][] = [];
  let room = 0;
  for (const name of names) {
    // With its quotes and a space.
    const size = name.length + 3;
    if (size > room) {
      batches.push([]);
      room = MAX_BATCH_CHARACTERS;
    }
    batches.at(-1)?.push(name);
    room -= size;
  }
  return batches;
}

export function inBatches<Item>(items: readonly Item[], size = 100): Item[][] {
  return Array.from({ length: Math.ceil(items.length / size) }, (_, index) =>
    items.slice(index * size, (index + 1) * size),
  );
}
