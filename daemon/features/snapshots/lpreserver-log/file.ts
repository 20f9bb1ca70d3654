import { constants } from 'node:fs';
import { type FileHandle, open } from 'node:fs/promises';
import { errorCode } from '../../../common/errors.js';

/** One read, and so one batch of events, holds at most this much. */
const READ_BYTES = 256 * 1024;
const MAX_LINES = 2000;
const TAIL_BYTES = 256;
const NEWLINE = 0x0a;

/** A place in a log. Plain JSON. */
export interface Position {
  readonly inode: number;
  readonly offset: number;
  /** The bytes before `offset`, in base64. They unmask a file that was truncated and has grown back. */
  readonly tail: string;
}

/** An open file that is read in whole lines, from where the last read ended. */
export class LogFile {
  readonly #handle: FileHandle;
  readonly #buffer = Buffer.allocUnsafeSlow(READ_BYTES);
  #offset = 0;
  #tail = Buffer.alloc(0);

  private constructor(
    handle: FileHandle,
    readonly inode: number,
    readonly modifiedAtMs: number,
  ) {
    this.#handle = handle;
  }

  /** Undefined when there is no such file. */
  static async open(path: string): Promise<LogFile | undefined> {
    let handle: FileHandle;
    try {
      // Without O_NONBLOCK, opening a named pipe would wait for a writer.
      handle = await open(path, constants.O_RDONLY | constants.O_NONBLOCK);
    } catch (error) {
      if (errorCode(error) === 'ENOENT') return undefined;
      throw error;
    }
    const stats = await handle.stat();
    if (stats.isFile()) return new LogFile(handle, stats.ino, stats.mtimeMs);
    await handle.close();
    throw new Error(`${path} is not a regular file`);
  }

  get position(): Position {
    return { inode: this.inode, offset: this.#offset, tail: this.#tail.toString('base64') };
  }

  rewind(): void {
    this.#offset = 0;
    this.#tail = Buffer.alloc(0);
  }

  /** Goes to a position, if this file has the same bytes before it. */
  async seek(position: Position): Promise<boolean> {
    const tail = Buffer.from(position.tail, 'base64');
    if (!(await this.#readAt(position.offset - tail.length, tail.length)).equals(tail)) return false;
    this.#offset = position.offset;
    this.#tail = tail;
    return true;
  }

  /** Goes past the last whole line. */
  async skipHistory(): Promise<void> {
    const start = Math.max(0, (await this.#handle.stat()).size - READ_BYTES);
    const bytes = await this.#readAt(start, READ_BYTES);
    const end = bytes.lastIndexOf(NEWLINE) + 1;
    this.#moveTo(start, bytes, end === 0 && start > 0 ? bytes.length : end);
  }

  /**
   * The next lines: undefined when there are none yet, `rewritten` when the file no longer holds what was read.
   * A last line without its newline waits, unless the file `isComplete`.
   */
  async readLines(isComplete = false): Promise<string[] | 'rewritten' | undefined> {
    const start = this.#offset - this.#tail.length;
    const bytes = await this.#readAt(start, READ_BYTES);
    if (!bytes.subarray(0, this.#tail.length).equals(this.#tail)) return 'rewritten';

    // A writer that keeps its offset through a truncation leaves a hole of NUL bytes.
    let from = this.#tail.length;
    while (bytes[from] === 0) from += 1;
    let end = endOfLines(bytes, from);
    const isOverlong = bytes.length === READ_BYTES && from === this.#tail.length;
    if (end === from && (isComplete || isOverlong)) end = bytes.length;
    if (end === this.#tail.length) return undefined;

    const lines = bytes.toString('utf8', from, end).split('\n');
    if (lines.at(-1) === '') lines.pop();
    // The start of an overlong line has been given already.
    if (![undefined, NEWLINE, 0].includes(this.#tail.at(-1))) lines.shift();
    this.#moveTo(start, bytes, end);
    return lines;
  }

  close(): Promise<void> {
    return this.#handle.close();
  }

  async #readAt(offset: number, length: number): Promise<Buffer> {
    const { bytesRead } = await this.#handle.read(this.#buffer, 0, length, offset);
    return this.#buffer.subarray(0, bytesRead);
  }

  #moveTo(start: number, bytes: Buffer, end: number): void {
    this.#offset = start + end;
    this.#tail = Buffer.from(bytes.subarray(Math.max(0, end - TAIL_BYTES), end));
  }
}

function endOfLines(bytes: Buffer, from: number): number {
  let end = from;
  for (let count = 0; count < MAX_LINES; count += 1) {
    const newline = bytes.indexOf(NEWLINE, end);
    if (newline === -1) break;
    end = newline + 1;
  }
  return end;
}
