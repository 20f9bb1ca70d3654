import type { Store } from '../../platform/store/store.js';

const PATIENCE_MS = 3000;
/** Anyone may ask /healthz, so a flood of requests must not become a flood of queries. */
const REUSE_MS = 1000;

/** Undefined for a query that fails or does not answer in time, as with a frozen database. */
export function unlessLate<Result>(query: Promise<Result>): Promise<Result | undefined> {
  return new Promise((resolve) => {
    const timer = setTimeout(resolve, PATIENCE_MS, undefined);
    void query.then(resolve, () => resolve(undefined)).finally(() => clearTimeout(timer));
  });
}

/** Asks the database whether it is there. No second query starts while one is unanswered. */
export class DatabaseCheck {
  readonly #store: Store;
  #answer = Promise.resolve(false);
  #validUntilMs = 0;

  constructor(store: Store) {
    this.#store = store;
  }

  async isUp(): Promise<boolean> {
    if (!this.#store.isUp) return false;
    if (performance.now() >= this.#validUntilMs) {
      this.#validUntilMs = Infinity;
      const query = this.#store.sql`select 1`.finally(
        () => (this.#validUntilMs = performance.now() + REUSE_MS),
      );
      this.#answer = unlessLate(query).then((rows) => rows !== undefined);
    }
    return this.#answer;
  }
}
