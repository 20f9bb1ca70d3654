import type { Logger } from 'pino';
import { readDescriptorLimit } from '../host/limits.js';

const MAX_RESERVE = 256;
const WARNING_INTERVAL_MS = 60_000;

/** Connections may not use the last descriptors, which programs, files and the database need. */
export class ConnectionLimit {
  readonly #log: Logger;
  #warnedAt = -Infinity;

  private constructor(
    readonly descriptors: number,
    log: Logger,
  ) {
    this.#log = log;
  }

  static async read(log: Logger): Promise<ConnectionLimit> {
    return new ConnectionLimit(await readDescriptorLimit(), log);
  }

  get reserve(): number {
    return Math.min(MAX_RESERVE, Math.floor(this.descriptors / 2));
  }

  get connections(): number {
    return this.descriptors - this.reserve;
  }

  reportRefusal(): void {
    if (performance.now() - this.#warnedAt < WARNING_INTERVAL_MS) return;
    this.#warnedAt = performance.now();
    this.#log.warn(`Refusing new connections, since the limit of ${this.descriptors} open files is near`);
  }
}
