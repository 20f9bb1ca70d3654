import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { lstatSync, readdirSync } from 'node:fs';
import { createInterface } from 'node:readline';
import { pipeline } from 'node:stream/promises';
import { formatBytes } from '../../../common/human.js';
import { rawPath } from '../entries.js';

const PROGRESS_INTERVAL_MS = 1000;
const BLOCK = 512;

/** Said for every file where the snapshot's file system has no extended attributes, so that none is lost. */
const NO_ATTRIBUTES = /Cannot [fl]?listxattr(at)?: Operation not supported/;

const KEEP = ['--xattrs', '--numeric-owner'];
/** bsdtar does all of this unasked. On Linux, ACLs are extended attributes. */
const GNU =
  process.platform === 'linux'
    ? { pack: ['--sparse', '--no-unquote'], both: ['--xattrs-include=*'] }
    : { pack: [], both: [] };

/** About what tar will make of it. */
function sizeOf(path: string | Buffer): number {
  const stats = lstatSync(path);
  if (!stats.isDirectory()) return 3 * BLOCK + stats.size;
  return readdirSync(path, 'latin1').reduce((sum, name) => sum + sizeOf(rawPath(path, name)), 3 * BLOCK);
}

/** Copies an entry of `folder` into `target`. tar keeps hard links and extended attributes; FreeBSD's cp does not. */
export async function copyEntry(
  folder: string,
  name: string,
  target: string,
  signal: AbortSignal,
): Promise<void> {
  const total = sizeOf(`${folder}/${name}`);
  const pack = spawn('tar', ['-cf', '-', '--format=posix', ...KEEP, ...GNU.both, ...GNU.pack, `./${name}`], {
    cwd: folder,
    stdio: ['ignore', 'pipe', 'pipe'],
  });
  // A relative folder, since the path from / is in a user's hands.
  const unpack = spawn('tar', ['-xpf', '-', ...KEEP, ...GNU.both], {
    cwd: target,
    stdio: ['pipe', 'inherit', 'pipe'],
  });
  for (const { stderr } of [pack, unpack])
    createInterface(stderr).on('line', (line) => NO_ATTRIBUTES.test(line) || console.error(line));
  const ends = Promise.all([once(pack, 'close'), once(unpack, 'close')]);
  let copied = 0;
  const tell = (): void =>
    console.log(
      `${formatBytes(Math.min(copied, total))} of ${formatBytes(total)} (${Math.min(99, Math.floor((100 * copied) / total))}%)`,
    );
  const timer = setInterval(tell, PROGRESS_INTERVAL_MS);
  const piped = pipeline(pack.stdout, unpack.stdin, { signal }).catch(() => {});
  pack.stdout.on('data', (chunk: Buffer) => (copied += chunk.length));
  const codes = await Promise.all([ends, piped]).finally(() => clearInterval(timer));
  if (signal.aborted) throw new Error('The restore was stopped');
  if (codes[0].some(([code]) => code !== 0)) throw new Error('tar could not copy everything');
}
