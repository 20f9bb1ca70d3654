import { closeSync, constants, openSync, readSync, rmSync } from 'node:fs';
import { Socket, type SocketConstructorOpts } from 'node:net';
import { join } from 'node:path';
import { execa } from 'execa';
import { PIPES_FOLDER } from '../spool.js';

const PIPES_PER_BATCH = 16;
/** Each holds two descriptors, which a burst must not keep from the jobs after it. */
const MAX_FREE_PIPES = 64;
/** The most that a pipe holds. Whatever comes after that is from a background child. */
const PIPE_CAPACITY = 1024 * 1024;

const readBuffer = Buffer.allocUnsafe(64 * 1024);

/** Must not keep the bytes, since their buffer is used again. */
type Receiver = (bytes: Buffer) => void;

/** execa takes any file descriptor, though its types stop at 9. */
export function asDescriptor(descriptor: number): 3 {
  return descriptor as 3;
}

/**
 * A real pipe for both outputs of a job. Node's own "pipes" are one socket for each, which would mix up the order
 * of the two, and on which `echo > /dev/stderr` fails.
 */
export class Pipe {
  readonly #path: string;
  writeEnd = -1;
  receive?: Receiver;
  readonly #readEnd: number;
  readonly #watcher: Socket;

  constructor(path: string) {
    this.#path = path;
    this.#readEnd = openSync(path, constants.O_RDONLY | constants.O_NONBLOCK);
    if (!this.#reopen()) {
      closeSync(this.#readEnd);
      throw new Error('a pipe for its output cannot be opened');
    }
    const onread = { buffer: readBuffer, callback: (size: number) => this.#pass(size) };
    this.#watcher = new Socket({ fd: this.#readEnd, writable: false, onread } as SocketConstructorOpts);
  }

  /** Reads what is there without waiting, so after a command's exit all that it wrote. True if no writer is left. */
  drain(): boolean {
    try {
      for (let total = 0; total < PIPE_CAPACITY;) {
        const size = readSync(this.#readEnd, readBuffer);
        if (size === 0) return true;
        this.#pass(size);
        total += size;
      }
    } catch {
      // EAGAIN: empty, and still open somewhere.
    }
    return false;
  }

  /** True if the pipe is kept for another job. */
  release({ keep }: { keep: boolean }): boolean {
    this.receive = undefined;
    closeSync(this.writeEnd);
    if (!this.drain()) this.#leaveToBackgroundChild();
    else if (keep && this.#reopen()) return true;
    rmSync(this.#path, { force: true });
    this.#watcher.destroy();
    return false;
  }

  #pass(size: number): void {
    this.receive?.(readBuffer.subarray(0, size));
  }

  #reopen(): boolean {
    try {
      this.writeEnd = openSync(this.#path, constants.O_WRONLY);
      return true;
    } catch {
      return false;
    }
  }

  /** A daemon that the job started would die of SIGPIPE without a reader, and the runner does not stay for it. */
  #leaveToBackgroundChild(): void {
    const stdio = [asDescriptor(this.#readEnd), 'ignore', 'ignore'] as const;
    void execa('cat', { stdio, cwd: '/', detached: true, cleanup: false, reject: false }).catch(() => {});
  }
}

/** Node cannot make a named pipe, and running mkfifo costs as much as a job, so pipes are made ahead and reused. */
export class PipePool {
  readonly #free: Pipe[] = [];
  readonly #unopened: string[] = [];
  #made = 0;
  #making?: Promise<void>;

  async take(): Promise<Pipe> {
    for (;;) {
      const used = this.#free.pop();
      if (used !== undefined) return used;
      const path = this.#unopened.pop();
      if (path !== undefined) return new Pipe(path);
      await (this.#making ??= this.#makeMore().finally(() => (this.#making = undefined)));
    }
  }

  giveBack(pipe: Pipe): void {
    if (pipe.release({ keep: this.#free.length < MAX_FREE_PIPES })) this.#free.push(pipe);
  }

  async #makeMore(): Promise<void> {
    const paths = Array.from({ length: PIPES_PER_BATCH }, () => join(PIPES_FOLDER, String(this.#made++)));
    // A job of another account opens its own as /dev/stderr. The spool keeps everyone else out.
    const { failed, stderr, originalMessage } = await execa('mkfifo', ['-m', '622', ...paths], {
      reject: false,
    });
    if (failed) throw new Error(stderr.split('\n')[0] || originalMessage);
    this.#unopened.push(...paths);
  }
}
