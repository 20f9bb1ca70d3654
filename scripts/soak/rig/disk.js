import { execFileSync } from 'node:child_process';
import { closeSync, mkdirSync, openSync, rmSync, statfsSync, writeSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

const ROOMY = '2g';
const TOP_UP_MS = 20;
const BLOCK = Buffer.alloc(64 * 1024);

/** A tmpfs for the state directory. */
export class Disk {
  folder = join(tmpdir(), 'disk');
  /** The spans of time in which it took no writes, as `[from, to]`. */
  #unwritableSpans = [];

  constructor() {
    mkdirSync(this.folder);
    execFileSync('mount', ['-t', 'tmpfs', '-o', `size=${ROOMY},mode=711`, 'tmpfs', this.folder]);
  }

  async whileFull(wait) {
    const [path, from] = [join(this.folder, 'filler'), Date.now()];
    const { blocks, bfree, bsize } = statfsSync(this.folder);
    // Shrunk first, so that filling it takes little time and memory.
    this.#resize((blocks - bfree) * bsize + 32 * 1024 ** 2);
    const filler = openSync(path, 'w');
    fill(filler);
    const timer = setInterval(() => fill(filler), TOP_UP_MS);
    await wait();
    clearInterval(timer);
    closeSync(filler);
    rmSync(path);
    this.#resize(ROOMY);
    this.#unwritableSpans.push([from, Date.now()]);
  }

  /** `run` starts a program where the daemon's mounts are. A remount would be refused while files are open. */
  async whileReadOnly(run, wait) {
    const from = Date.now();
    await run('mount', '--bind', '-o', 'ro', this.folder, this.folder);
    await wait();
    await run('umount', '--lazy', this.folder);
    this.#unwritableSpans.push([from, Date.now()]);
  }

  wasUnwritableBetween(start, end) {
    return this.#unwritableSpans.some(([from, to]) => from <= end && start <= to);
  }

  #resize(size) {
    execFileSync('mount', ['-o', `remount,size=${size}`, this.folder]);
  }
}

function fill(descriptor) {
  try {
    for (;;) writeSync(descriptor, BLOCK);
  } catch (error) {
    if (error.code !== 'ENOSPC') throw error;
  }
}
