import { Refusal } from '../../common/errors.js';
import { phrase } from '../../common/phrase.js';

/** Gathers a request's body for either engine, and holds no more of it than its reader allows. */
export class BodyCollector {
  #chunks: Buffer[] = [];
  #size = 0;
  #limit = Infinity;
  #outcome: 'complete' | Refusal | undefined;
  #settle: (() => void) | undefined;

  /** Bytes held although nobody has asked for the body yet. */
  get unclaimed(): number {
    return this.#settle === undefined && this.#outcome === undefined ? this.#size : 0;
  }

  read(limit: number, declaredLength: string | undefined): Promise<Buffer> {
    this.#limit = limit;
    if (Math.max(this.#size, Number(declaredLength ?? 0)) > limit) this.#refuseAsTooLarge();
    return new Promise((resolve, reject) => {
      this.#settle = () => {
        if (this.#outcome instanceof Refusal) reject(this.#outcome);
        else resolve(Buffer.concat(this.#chunks));
        this.#chunks = [];
      };
      if (this.#outcome !== undefined) this.#settle();
    });
  }

  add(chunk: Buffer): void {
    if (this.#outcome !== undefined) return;
    this.#chunks.push(chunk);
    this.#size += chunk.length;
    if (this.#size > this.#limit) this.#refuseAsTooLarge();
  }

  complete(): void {
    if (this.#outcome === undefined) this.#finish('complete');
  }

  /** The client left, or was answered before it had sent everything. */
  abandon(): void {
    if (this.#outcome === undefined)
      this.#finish(new Refusal('invalid', phrase`The request ended before its body did`));
  }

  #refuseAsTooLarge(): void {
    this.#finish(new Refusal('tooLarge', phrase`The request body is larger than ${this.#limit} bytes`));
  }

  #finish(outcome: 'complete' | Refusal): void {
    this.#outcome = outcome;
    if (outcome !== 'complete') this.#chunks = [];
    this.#settle?.();
  }
}
