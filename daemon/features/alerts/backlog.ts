import type { Change } from './change.js';

export const MAX_BACKLOG = 5000;

function overlaps(one: Change, other: Change): boolean {
  if (one.owner !== other.owner || one.family !== other.family) return false;
  return one.key === undefined || other.key === undefined || one.key === other.key;
}

function isSame(one: Change, other: Change): boolean {
  return (
    one.key === other.key &&
    one.absent === other.absent &&
    one.raised.length === other.raised.length &&
    one.raised.every((alert, index) => alert.fingerprint === other.raised[index]?.fingerprint)
  );
}

/** The changes that are not stored yet, oldest first. A fault that came and went during an outage is still told. */
export class Backlog {
  readonly #limit: number;
  readonly #changes: Change[] = [];

  constructor(limit = MAX_BACKLOG) {
    this.#limit = limit;
  }

  get first(): Change | undefined {
    return this.#changes[0];
  }

  /** The latest waiting change that touches any of the same keys. */
  #latestOverlapping(change: Change): Change | undefined {
    return this.#changes.findLast((waiting) => overlaps(waiting, change));
  }

  /** Says what became of it. At the limit, the history of its own key gives way before any other key does. */
  add(change: Change): 'repeat' | 'added' | 'droppedOldest' {
    const latest = this.#latestOverlapping(change);
    if (latest && isSame(latest, change)) return 'repeat';
    this.#changes.push(change);
    if (this.#changes.length <= this.#limit) return 'added';

    const superseded = this.#changes.findIndex(
      (waiting) => overlaps(waiting, change) && waiting.key === change.key,
    );
    const hasHistory = this.#changes[superseded] !== change;
    this.#changes.splice(hasHistory ? superseded : 0, 1);
    return hasHistory ? 'added' : 'droppedOldest';
  }

  remove(change: Change): void {
    if (this.#changes[0] === change) this.#changes.shift();
  }
}
