import { errorMessage } from '../../../common/errors.js';
import { runZfs, streamZfs, ZfsError, type ZfsHost } from './host.js';
import { checked, checkedBookmark } from './names.js';

export interface Stream {
  readonly to: string;
  /** A snapshot, a bookmark or a clone's origin. Absent for a full stream. */
  readonly from?: string;
  /** With every snapshot between the two. Only from a snapshot of the same dataset. */
  readonly isRange?: boolean;
  /** Goes on with a stream that was cut off. The token holds the snapshots and the flags. */
  readonly token?: string;
}

export function sendArguments({ to, from, isRange, token }: Stream, flags: readonly string[]): string[] {
  if (token !== undefined) return ['send', '-t', token];
  if (from === undefined) return ['send', ...flags, checked(to)];
  const base = from.includes('#') ? checkedBookmark(from) : checked(from);
  return ['send', ...flags, isRange ? '-I' : '-i', base, checked(to)];
}

/** Reads the output of `send -nP`: a line for each stream, whose last cell is its size. */
function sumSizes(output: string): number {
  return [...output.matchAll(/^(?:full|incremental)\t.*\t(\d+)$/gm)].reduce(
    (sum, [, size]) => sum + Number(size),
    0,
  );
}

export async function estimateSize(host: ZfsHost, stream: Stream, flags: readonly string[]): Promise<number> {
  let size = 0;
  for await (const lines of streamZfs(host, sendArguments(stream, ['-nvP', ...flags])))
    size += sumSizes(lines.join('\n'));
  return size;
}

export interface TokenContents {
  /** The snapshot that was on its way, under the name that it had then. Absent in a corrupt token. */
  readonly name: string | undefined;
  readonly guid: string | undefined;
  readonly raw: boolean;
  /** False when the token is corrupt, or a snapshot that it needs is gone. */
  readonly alive: boolean;
  readonly remainingBytes: number;
}

const DEAD_TOKEN = /token is corrupt|no longer exists|no longer the same snapshot|could not be found/;

/** Asks the sender what a receiver's resume token would make it send. */
export async function inspectToken(host: ZfsHost, token: string): Promise<TokenContents> {
  if (!/^\d[\da-f-]*$/.test(token)) {
    return { name: undefined, guid: undefined, raw: false, alive: false, remainingBytes: 0 };
  }
  const { stdout, stderr, exitCode } = await host.run('zfs', ['send', '-nvP', '-t', token]);
  if (exitCode !== 0 && !DEAD_TOKEN.test(stderr)) throw new ZfsError(stderr);
  const output = `${stdout}\n${stderr}`;
  // The token comes from the other machine, so a field that shows twice may be text posing as one.
  const field = (name: string): string | undefined => {
    const matches = [...output.matchAll(new RegExp(`^\\t${name} = (.*)$`, 'gm'))];
    return matches.length === 1 ? matches[0]?.[1] : undefined;
  };
  const guid = field('toguid') ?? '';
  return {
    name: field('toname'),
    guid: /^0x[\da-f]+$/.test(guid) ? BigInt(guid).toString() : undefined,
    raw: /^\trawok( = 1)?$/m.test(output),
    alive: exitCode === 0,
    remainingBytes: sumSizes(output),
  };
}

const PASSING_FAULT =
  /incomplete stream|checksum mismatch|failed to read|out of space|quota exceeded|busy|permission denied|I\/O|signal|key must be loaded/i;

/**
 * Whether the receiver turned a resumed stream down for good. Each version of OpenZFS has other words for that,
 * so this goes by the faults that pass.
 */
export function isRejectedResume(error: unknown): boolean {
  const [, reason] = /cannot (?:receive resume stream|resume recv)(.*)/s.exec(errorMessage(error)) ?? [];
  return error instanceof ZfsError && reason !== undefined && !PASSING_FAULT.test(reason);
}

export async function discardPartialReceive(host: ZfsHost, dataset: string): Promise<void> {
  await runZfs(host, ['receive', '-A', checked(dataset)]);
}
