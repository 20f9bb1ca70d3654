import { renderPhrase } from '../../common/phrase.js';
import type { Database } from '../../platform/store/database.js';
import type { LocalCopy } from '../../platform/store/local-copy.js';

const PATIENCE_MS = 3000;
/** Anyone may ask /healthz, so a flood of requests must not become a flood of writes. */
const REUSE_MS = 1000;

/** Undefined for a query that fails or does not answer in time, as with a frozen database. */
export function unlessLate<Result>(query: Promise<Result>): Promise<Result | undefined> {
  return new Promise((resolve) => {
    const timer = setTimeout(resolve, PATIENCE_MS, undefined);
    void query.then(resolve, () => resolve(undefined)).finally(() => clearTimeout(timer));
  });
}

/** Shares a check among its callers. No second one starts while one is unanswered, and a late one has failed. */
function shareCheck(check: () => Promise<boolean>): () => Promise<boolean> {
  let [answer, validUntilMs] = [Promise.resolve(false), 0];
  return () => {
    if (performance.now() >= validUntilMs) {
      validUntilMs = Infinity;
      const running = check().finally(() => (validUntilMs = performance.now() + REUSE_MS));
      answer = unlessLate(running).then((passed) => passed === true);
    }
    return answer;
  };
}

/** Tries a write, to the database and to the state directory. */
export class DatabaseCheck {
  readonly #database: Database;
  readonly #answers: () => Promise<boolean>;
  readonly #isWritable: () => Promise<boolean>;

  constructor(database: Database, local: LocalCopy) {
    this.#database = database;
    this.#answers = shareCheck(() => database.check().then(() => true));
    this.#isWritable = shareCheck(() => local.isWritable());
  }

  async isUp(): Promise<boolean> {
    return (await this.#databaseFailure()) === undefined;
  }

  /** Why writes fail, in words for anyone. */
  async failure(): Promise<string | undefined> {
    const [failure, isWritable] = await Promise.all([this.#databaseFailure(), this.#isWritable()]);
    return failure ?? (isWritable ? undefined : 'The state directory cannot be written');
  }

  async #databaseFailure(): Promise<string | undefined> {
    const hasAnswered = !this.#database.store.isUp || (await this.#answers());
    const trouble = await this.#database.trouble();
    if (trouble !== undefined) return renderPhrase(trouble.summary);
    return hasAnswered ? undefined : 'The database does not answer';
  }
}
