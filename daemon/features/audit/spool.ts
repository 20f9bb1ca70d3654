import { appendFile, readFile, rename, rm, writeFile } from 'node:fs/promises';

/** The file is written anew when it holds this much that has been stored meanwhile. */
const MAX_STALE_BYTES = 4 * 1024 * 1024;

/**
 * A file with the lines that may not have reached the database, so that they outlast a crash or a restart in an outage.
 * It may hold more than those. No method throws, and one write at a time is under way, so a hung disk holds up nothing.
 */
export class Spool {
  readonly #file: string;
  readonly #waiting: () => readonly string[];
  #unwritten: string[] = [];
  #staleBytes = 0;
  #needsRewrite = false;
  #writing: Promise<void> | undefined;

  constructor(file: string, waiting: () => readonly string[]) {
    this.#file = file;
    this.#waiting = waiting;
  }

  /** What an earlier run left. A crash may have cut its last line short. */
  async read(): Promise<string[]> {
    const lines = (await readFile(this.#file, 'utf8').catch(() => '')).split('\n');
    this.#needsRewrite = lines.at(-1) !== '';
    return lines.slice(0, -1);
  }

  add(line: string): void {
    if (!this.#needsRewrite) this.#unwritten.push(line);
    this.#writing ??= this.#write();
  }

  /** Lines of this size are in the database now. */
  release(bytes: number, isEmpty: boolean): void {
    this.#staleBytes += bytes;
    if (!isEmpty && this.#staleBytes < MAX_STALE_BYTES) return;
    [this.#needsRewrite, this.#unwritten] = [true, []];
    this.#writing ??= this.#write();
  }

  async settle(): Promise<void> {
    await (this.#needsRewrite ? (this.#writing ??= this.#write()) : this.#writing);
  }

  async #write(): Promise<void> {
    try {
      do await (this.#needsRewrite ? this.#rewrite() : this.#append());
      while (this.#needsRewrite || this.#unwritten.length > 0);
    } catch {
      // A full disk may have taken half a line. The next entry tries again; the log has them all.
      [this.#needsRewrite, this.#unwritten] = [true, []];
    }
    this.#writing = undefined;
  }

  #append(): Promise<void> {
    return appendFile(this.#file, `${this.#unwritten.splice(0).join('\n')}\n`, { mode: 0o600 });
  }

  async #rewrite(): Promise<void> {
    [this.#needsRewrite, this.#staleBytes] = [false, 0];
    // On a full disk this fails before any text is put together.
    if (this.#waiting().length > 0) await writeFile(`${this.#file}.new`, '\n', { mode: 0o600 });
    const lines = this.#waiting();
    this.#unwritten = [];
    if (lines.length === 0) return rm(this.#file, { force: true });
    await writeFile(`${this.#file}.new`, `${lines.join('\n')}\n`, { mode: 0o600, flush: true });
    await rename(`${this.#file}.new`, this.#file);
  }
}
