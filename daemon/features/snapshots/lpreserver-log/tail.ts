import { stat } from 'node:fs/promises';
import { LogFile, type Position } from './file.js';
import { findUnread } from './rotation.js';

const BEFORE_ANY_FILE: Position = { inode: 0, offset: 0, tail: '' };

/** Reads a log by its name, through every kind of rotation, so that each line comes once. */
export class LogTail {
  readonly #path: string;
  #files: LogFile[];

  /** The file being read, then the rotated copies that wait their turn. */
  private constructor(path: string, files: LogFile[]) {
    this.#path = path;
    this.#files = files;
  }

  /** Goes on from `position`. Without one it starts at the end, and leaves the history alone. */
  static async open(path: string, position: Position | undefined): Promise<LogTail> {
    if (position) return new LogTail(path, await findUnread(path, position));
    const file = await LogFile.open(path);
    await file?.skipHistory();
    return new LogTail(path, file ? [file] : []);
  }

  get position(): Position {
    return this.#files[0]?.position ?? BEFORE_ANY_FILE;
  }

  /** The next batch of lines, or undefined when all are read. New lines cost one system call. */
  async readLines(): Promise<string[] | undefined> {
    for (;;) {
      const file = this.#files[0] ?? (await this.#openCurrent());
      if (file === undefined) return undefined;

      let lines = await file.readLines();
      if (lines === undefined) {
        if (!(await this.#isSuperseded(file))) return undefined;
        // A line may have come between the read and the rotation.
        lines = (await file.readLines()) ?? (await file.readLines(true));
      }
      if (Array.isArray(lines)) return lines;

      // lpreserver copies its log before it truncates, so what we had not read yet is in the copy.
      const unread = lines === 'rewritten' ? await findUnread(this.#path, file.position) : [];
      this.#files = [...unread, ...this.#files.slice(1)];
      await file.close();
    }
  }

  async close(): Promise<void> {
    await Promise.all(this.#files.splice(0).map((file) => file.close()));
  }

  async #openCurrent(): Promise<LogFile | undefined> {
    const file = await LogFile.open(this.#path);
    if (file) this.#files.push(file);
    return file;
  }

  /** While the new file is empty, a writer may still hold the old one. */
  async #isSuperseded(file: LogFile): Promise<boolean> {
    if (this.#files.length > 1) return true;
    const current = await stat(this.#path).catch(() => undefined);
    return current !== undefined && current.ino !== file.inode && current.size > 0;
  }
}
