import { close, openSync, writeSync } from 'node:fs';
import { TAIL_BYTES } from '../protocol.js';

/**
 * A job's log, which only ever grows, so that an offset stays true. Past its limit or on a full disk it gets just
 * the end of each command's output, when the command ends.
 */
export class LogWriter {
  readonly #path: string;
  readonly #limit: number;
  size = 0;
  #file?: number;
  /** Bytes of the current command that are not in the file. The last of them are in `#tail`. */
  #overflow = 0;
  #tail?: Buffer;

  constructor(path: string, limit: number) {
    this.#path = path;
    this.#limit = limit;
  }

  write(bytes: Buffer): void {
    const room = this.#overflow > 0 ? 0 : Math.max(0, this.#limit - this.size);
    const rest = bytes.subarray(this.#append(bytes.subarray(0, room)));
    if (rest.length === 0) return;

    const newest = rest.subarray(-TAIL_BYTES);
    this.#tail ??= Buffer.allocUnsafe(TAIL_BYTES);
    this.#tail.copyWithin(0, newest.length).set(newest, TAIL_BYTES - newest.length);
    this.#overflow += rest.length;
  }

  /** Returns how many bytes of the command's output were left out. */
  endCommand(): number {
    const overflow = this.#overflow;
    if (this.#tail === undefined || overflow === 0) return 0;
    this.#overflow = 0;
    const tail = this.#tail.subarray(-Math.min(overflow, TAIL_BYTES));
    if (overflow > tail.length) this.#append(Buffer.from(`\n[${overflow - tail.length} bytes left out]\n`));
    return overflow - this.#append(tail);
  }

  close(): void {
    if (this.#file !== undefined) close(this.#file, () => {});
    this.#file = this.#tail = undefined;
  }

  /** Returns how much was written. A job without output gets no file. */
  #append(bytes: Buffer): number {
    let written = 0;
    try {
      while (written < bytes.length) {
        this.#file ??= openSync(this.#path, 'w', 0o600);
        written += writeSync(this.#file, bytes, written);
      }
    } catch {
      // The job goes on without its log, and the caller counts what is missing.
    }
    this.size += written;
    return written;
  }
}
