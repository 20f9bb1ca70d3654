import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { mkdir, rename, rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { setTimeout as delay } from 'node:timers/promises';
import type { Logger } from 'pino';
import { errorCode, errorMessage } from '../../common/errors.js';

const FILE_NAME = /^([a-z0-9.-]+)\.json$/;
/** This file is there unless a save has failed. Removing it works on a full disk too. */
const CURRENT = 'current';
/** Changes that come together are written once. */
const WRITE_DELAY_MS = 200;
const RETRY_MS = 5000;
const FLUSH_TIMEOUT_MS = 1000;

/**
 * Named JSON values that the daemon needs while the database is down. They are held in memory and saved to the
 * state directory when it can be written. Nothing here throws or waits for the disk.
 */
export class LocalCopy {
  /** The last run could not save all its changes, so what was read at the start is out of date. */
  readonly wasStale: boolean;
  readonly #folder: string;
  readonly #log: Logger;
  readonly #texts = new Map<string, string>();
  readonly #unsaved = new Set<string>();
  #timer: NodeJS.Timeout | undefined;
  #saving: Promise<void> | undefined;
  #isFailing = false;
  #isMarkedCurrent: boolean;

  constructor(stateDir: string, log: Logger) {
    this.#folder = join(stateDir, 'local');
    this.#log = log;
    for (const file of this.#tryToRead(this.#folder, (path) => readdirSync(path)) ?? []) {
      const name = FILE_NAME.exec(file)?.[1];
      if (name === undefined) continue;
      this.#tryToRead(join(this.#folder, file), (path) =>
        this.#texts.set(name, JSON.stringify(JSON.parse(readFileSync(path, 'utf8')))),
      );
    }
    this.#isMarkedCurrent = existsSync(join(this.#folder, CURRENT));
    this.wasStale = this.#texts.size > 0 && !this.#isMarkedCurrent;
  }

  /** A fresh object each time. */
  get<Value>(name: string): Value | undefined {
    const text = this.#texts.get(name);
    return text === undefined ? undefined : (JSON.parse(text) as Value);
  }

  /** Undefined removes the value. */
  set(name: string, value: unknown): void {
    const text = value === undefined ? undefined : JSON.stringify(value);
    if (text === this.#texts.get(name)) return;
    if (text === undefined) this.#texts.delete(name);
    else this.#texts.set(name, text);
    this.#unsaved.add(name);
    this.#saveIn(WRITE_DELAY_MS);
  }

  names(): string[] {
    return [...this.#texts.keys()];
  }

  /** Saves now. It gives up waiting for a disk that hangs. */
  async flush(): Promise<void> {
    if (this.#unsaved.size === 0 && this.#saving === undefined) return;
    await Promise.race([this.#save(), delay(FLUSH_TIMEOUT_MS, undefined, { ref: false })]);
  }

  /** Whether the state directory takes a new file now. */
  async isWritable(): Promise<boolean> {
    const path = join(this.#folder, 'probe.new');
    try {
      await mkdir(this.#folder, { recursive: true, mode: 0o700 });
      await writeFile(path, 'probe\n', { mode: 0o600 });
      await rm(path, { force: true });
      return true;
    } catch {
      return false;
    }
  }

  #tryToRead<Result>(path: string, read: (path: string) => Result): Result | undefined {
    try {
      return read(path);
    } catch (error) {
      // The parser's message would quote the file, which holds secrets.
      const reason = error instanceof SyntaxError ? 'it is damaged' : errorMessage(error);
      if (errorCode(error) !== 'ENOENT') this.#log.warn(`Ignoring ${path}: ${reason}`);
      return undefined;
    }
  }

  #saveIn(delayMs: number): void {
    this.#timer ??= setTimeout(() => void this.#save(), delayMs).unref();
  }

  #save(): Promise<void> {
    clearTimeout(this.#timer);
    this.#timer = undefined;
    return (this.#saving ??= this.#saveAll().finally(() => {
      this.#saving = undefined;
      if (this.#unsaved.size > 0) this.#saveIn(this.#isFailing ? RETRY_MS : WRITE_DELAY_MS);
    }));
  }

  async #saveAll(): Promise<void> {
    const failed = new Map<string, unknown>();
    // The loop also visits names that are added while it runs.
    for (const name of this.#unsaved) {
      this.#unsaved.delete(name);
      await this.#saveOne(name).catch((error: unknown) => failed.set(name, error));
    }
    for (const name of failed.keys()) this.#unsaved.add(name);
    if (failed.size > 0 && !this.#isFailing)
      this.#log.warn(`Cannot save to ${this.#folder}: ${errorMessage([...failed.values()][0])}`);
    this.#isFailing = failed.size > 0;
    await this.#markCurrent(!this.#isFailing).catch(() => undefined);
  }

  async #markCurrent(isCurrent: boolean): Promise<void> {
    if (isCurrent === this.#isMarkedCurrent) return;
    const path = join(this.#folder, CURRENT);
    await (isCurrent ? writeFile(path, '', { mode: 0o600 }) : rm(path, { force: true }));
    this.#isMarkedCurrent = isCurrent;
  }

  async #saveOne(name: string): Promise<void> {
    const [path, text] = [join(this.#folder, `${name}.json`), this.#texts.get(name)];
    if (text === undefined) return rm(path, { force: true });
    await mkdir(this.#folder, { recursive: true, mode: 0o700 });
    await writeFile(`${path}.new`, text, { mode: 0o600, flush: true });
    await rename(`${path}.new`, path);
  }
}
