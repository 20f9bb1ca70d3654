import { type Phrase, phrase } from '../../common/phrase.js';
import type { Database } from '../../platform/store/database.js';
import type { Trouble } from '../../platform/store/trouble.js';
import { alertKey } from '../alerts/keys.js';
import type { BuiltInAlert, Raiser } from '../alerts/types.js';

const KEY = alertKey('DatabaseAlert', {});
const CHECK_INTERVAL_MS = 1000;
/** A restart of PostgreSQL, or a fail-over, is no alarm. */
const GRACE_MS = 15_000;
/** A database that fails again within this time has not recovered. */
const RECOVERY_MS = 3000;

interface Place {
  /** Of the private database. */
  readonly stateDir: string | undefined;
}

function advice({ kind }: Trouble, { stateDir }: Place): Phrase {
  if (stateDir === undefined) {
    return kind === 'damaged'
      ? phrase`Repair the database at DATABASE_URL, or restore it from a backup.`
      : phrase`Check the PostgreSQL server at DATABASE_URL, its disk, and the network to it.`;
  }
  switch (kind) {
    case 'full':
      return phrase`Make room on the file system of ${stateDir}.`;
    case 'readOnly':
      return phrase`Make ${stateDir} writable again. If its file system went read-only by itself, check its disks first.`;
    case 'hung':
      return phrase`Check the disks under ${stateDir}. If they are well, restart Deckhand.`;
    case 'damaged':
    case 'down':
      return phrase`Run deckhand doctor, and read postgres.log in ${stateDir}.`;
  }
}

function databaseAlert(trouble: Trouble, place: Place): BuiltInAlert {
  return {
    key: KEY,
    severity: 'PROBLEM',
    message: trouble.summary,
    details: [
      { preformatted: trouble.reason },
      advice(trouble, place),
      phrase`Pools are still watched, alerts are sent and snapshots are taken. Jobs, replication and changes wait. Deckhand keeps trying by itself.`,
    ],
    data: { kind: trouble.kind },
    recovery: phrase`The database works again`,
    toEveryChannel: true,
  };
}

/** Raises a PROBLEM while the database cannot be used. */
export class DatabaseAlert {
  readonly #database: Database;
  readonly #alerts: Raiser;
  readonly #place: Place;
  #timer: NodeJS.Timeout | undefined;
  #isStopped = false;
  #troubledSince: number | undefined;
  #troubledAt = -Infinity;
  #cause = 'unavailable';

  constructor(database: Database, alerts: Raiser, place: Place) {
    this.#database = database;
    this.#alerts = alerts;
    this.#place = place;
  }

  start(): void {
    const { store } = this.#database;
    // A start has waited for the database already.
    if (!store.isUp) this.#troubledSince = -Infinity;
    store.onChange(() => this.#checkSoon());
    void this.#check();
  }

  stop(): void {
    this.#isStopped = true;
    clearTimeout(this.#timer);
  }

  #checkSoon(): void {
    this.#timer ??= setTimeout(() => {
      this.#timer = undefined;
      void this.#check();
    }, CHECK_INTERVAL_MS).unref();
  }

  async #check(): Promise<void> {
    const [trouble, now] = [await this.#database.trouble(), performance.now()];
    if (this.#isStopped) return;
    if (trouble !== undefined) {
      this.#troubledAt = now;
      this.#troubledSince ??= now;
      // Damage needs a person, so it is told even if the outage was. Other kinds come and go within one outage.
      if (trouble.kind === 'damaged') this.#cause = 'damaged';
      if (now - this.#troubledSince >= GRACE_MS)
        void this.#alerts.raise({ ...databaseAlert(trouble, this.#place), cause: this.#cause });
    } else if (now - this.#troubledAt >= RECOVERY_MS) {
      this.#troubledSince = undefined;
      this.#cause = 'unavailable';
      return this.#alerts.clear(KEY);
    }
    this.#checkSoon();
  }
}
