import { runZfs, ZfsError, type ZfsHost } from './host.js';
import { checked } from './names.js';

export interface Stream {
  readonly to: string;
  /** Absent for a full stream. */
  readonly from?: string;
  /** Goes on with a stream that was cut off. The token holds the snapshots and the flags. */
  readonly token?: string;
}

export function sendArguments({ to, from, token }: Stream, flags: readonly string[]): string[] {
  if (token !== undefined) return ['send', '-t', token];
  return ['send', ...flags, ...(from === undefined ? [] : ['-i', checked(from)]), checked(to)];
}

/** Reads the output of `send -nP`: a line for each stream, whose last cell is its size. */
function sumSizes(output: string): number {
  return [...output.matchAll(/^(?:full|incremental)\t.*\t(\d+)$/gm)].reduce(
    (sum, [, size]) => sum + Number(size),
    0,
  );
}

/** The bytes of a full stream, or of all the incremental ones from `from` up to `to`. */
export async function estimateSize(
  host: ZfsHost,
  { from, to }: Stream,
  flags: readonly string[],
): Promise<number> {
  const range = from === undefined ? [] : ['-I', checked(from)];
  return sumSizes(await runZfs(host, ['send', '-nvP', ...flags, ...range, checked(to)]));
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

/** Whether the receiver turned a resumed stream down for good. A cut link or a full pool says something else. */
export function isRejectedResume(error: unknown): boolean {
  const rejection =
    /cannot receive resume stream: (invalid backup stream|kernel modules must|most recent snapshot)/;
  return error instanceof ZfsError && rejection.test(error.message);
}

export async function discardPartialReceive(host: ZfsHost, dataset: string): Promise<void> {
  await runZfs(host, ['receive', '-A', checked(dataset)]);
}
