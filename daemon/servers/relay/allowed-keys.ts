import { stat } from 'node:fs/promises';
import type { Logger } from 'pino';
import type { AllowedKey, KeyFolder } from './key-folder.js';

const POLL_MS = 250;
/** On a file system with coarse times, a second change this soon after the first may leave the time as it was. */
const SETTLE_MS = 2000;

/** A running bridge's copy of its key folder. */
export class AllowedKeys {
  readonly #folder: KeyFolder;
  readonly #log: Logger;
  #byChecksum = new Map<string, AllowedKey>();
  #stamp: string | undefined;
  #isSettled = false;
  #running: Promise<void> | undefined;
  #timer: NodeJS.Timeout | undefined;
  #listener = (): void => {};

  constructor(folder: KeyFolder, log: Logger) {
    this.#folder = folder;
    this.#log = log;
  }

  async start(): Promise<void> {
    await this.#refresh();
    this.#timer = setInterval(() => void this.#refresh(), POLL_MS).unref();
  }

  stop(): void {
    clearInterval(this.#timer);
  }

  onChange(listener: () => void): void {
    this.#listener = listener;
  }

  all(): AllowedKey[] {
    return [...this.#byChecksum.values()];
  }

  find(checksum: string): AllowedKey | undefined {
    return this.#byChecksum.get(checksum);
  }

  /** Resolves when every change made before the call has been read. Costs one `stat` if there was none. */
  async catchUp(): Promise<void> {
    await this.#running;
    await this.#refresh();
  }

  /** Also finds a file that was edited in place, which leaves the folder's time alone. */
  async reread(): Promise<void> {
    await this.#running;
    this.#stamp = undefined;
    await this.#refresh();
  }

  #refresh(): Promise<void> {
    this.#running ??= this.#readIfChanged()
      .catch((error: unknown) => this.#log.error({ err: error }, 'Cannot read the allowed keys'))
      .finally(() => (this.#running = undefined));
    return this.#running;
  }

  async #readIfChanged(): Promise<void> {
    const status = await stat(this.#folder.path).catch(() => undefined);
    const stamp = `${status?.ino}/${status?.ctimeMs}`;
    const isSettled = Math.abs(Date.now() - (status?.ctimeMs ?? 0)) > SETTLE_MS;
    if (stamp === this.#stamp && (this.#isSettled || !isSettled)) return;
    [this.#stamp, this.#isSettled] = [stamp, isSettled];

    const before = this.#byChecksum;
    const { keys, problems } = await this.#folder.read(new Map(this.all().map((key) => [key.name, key])));
    for (const problem of problems) this.#log.warn(`Skipped an allowed key: ${problem}`);
    this.#byChecksum = new Map(keys.map((key) => [key.checksum, key]));
    if (this.#byChecksum.size !== before.size || keys.some((key) => !before.has(key.checksum)))
      this.#listener();
  }
}
