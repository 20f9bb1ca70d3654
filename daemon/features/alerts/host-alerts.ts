import type { Logger } from 'pino';
import type { Change, Raised } from './change.js';
import type { Deadlines } from './deadlines.js';
import { familyOf } from './keys.js';
import { type AlertRow, NO_ID, type Notified } from './rows.js';
import { type AlertEvent, type EndedAlert, type Step, stepsOf, transition } from './rules.js';

export const MAX_UNSTORED_ENDINGS = 5000;
/** Only alerts with a ttl can pile up: nothing has to clear them. */
export const MAX_EXPIRING_PER_FAMILY = 2000;
const REMEMBERED_COMMITS = 10_000;

/** What the store does not have yet. */
export interface UnstoredAlerts {
  readonly ended: readonly EndedAlert[];
  readonly changed: readonly AlertRow[];
  /** The rows of `alert_changes` that the above result from. */
  readonly commits: readonly string[];
}

export interface HostAlertsCopy {
  readonly alerts: readonly AlertRow[];
  readonly unstoredKeys: readonly string[];
  readonly ended: readonly EndedAlert[];
  readonly commits: readonly string[];
}

/** Steps that were asked for in a transaction. */
export interface CommittedSteps {
  readonly uid: string;
  readonly at: number;
  readonly steps: readonly Step[];
}

export interface HostAlertListener {
  onEvent(event: AlertEvent): void;
  onEnd(ended: EndedAlert): void;
  /** There is something to store. */
  onChange(): void;
}

/** This host's own built-in alerts. Memory is where they live; the database has a record of them. */
export class HostAlerts {
  readonly #machineId: number;
  readonly #deadlines: Deadlines;
  readonly #listener: HostAlertListener;
  readonly #log: Logger;
  readonly #families = new Map<string, Map<string, AlertRow>>();
  readonly #unstoredKeys: Set<string>;
  readonly #ended: Set<EndedAlert>;
  readonly #unstoredCommits: Set<string>;
  readonly #appliedCommits: Set<string>;
  /** Raised in a transaction that may yet commit, so a later one must not skip their clearing. */
  readonly #uncommitted = new Map<string, Raised>();
  readonly #keysInDoubt = new Set<string>();

  constructor(
    machineId: number,
    copy: HostAlertsCopy | undefined,
    deadlines: Deadlines,
    listener: HostAlertListener,
    log: Logger,
  ) {
    this.#machineId = machineId;
    this.#deadlines = deadlines;
    this.#listener = listener;
    this.#log = log;
    for (const alert of copy?.alerts ?? []) this.adopt(alert);
    this.#unstoredKeys = new Set(copy?.unstoredKeys);
    this.#ended = new Set(copy?.ended);
    this.#unstoredCommits = new Set(copy?.commits);
    this.#appliedCommits = new Set(copy?.commits);
  }

  get(key: string): AlertRow | undefined {
    return this.#families.get(familyOf(key))?.get(key);
  }

  /** Dismissed and expired ones too. */
  all(): AlertRow[] {
    return [...this.#families.values()].flatMap((family) => [...family.values()]);
  }

  open(): AlertRow[] {
    return this.all().filter((alert) => !alert.dismissed && !this.#deadlines.hasExpired(alert));
  }

  /** Says whether anything changed. */
  apply(change: Change): boolean {
    const steps = stepsOf(change, this.#covered(change));
    return steps.filter((step) => this.#take(step, change.at)).length > 0;
  }

  /** What a change comes to, for `applyCommitted` once its transaction has committed. */
  plan(change: Change): Step[] {
    const { family, key } = change;
    const uncommitted = [...this.#uncommitted.values()].filter(
      (raised) =>
        !this.get(raised.key) && (key === undefined ? familyOf(raised.key) === family : raised.key === key),
    );
    for (const raised of change.raised) this.#uncommitted.set(raised.key, raised);
    return stepsOf(change, [...this.#covered(change), ...uncommitted]);
  }

  /** Both the end of the transaction and a look at the store may bring the same steps. */
  applyCommitted({ uid, at, steps }: CommittedSteps): void {
    this.#unstoredCommits.add(uid);
    this.#listener.onChange();
    if (this.#appliedCommits.has(uid)) return;
    this.#appliedCommits.add(uid);
    if (this.#appliedCommits.size > REMEMBERED_COMMITS) dropFirst(this.#appliedCommits);
    for (const step of steps) {
      const planned = this.#uncommitted.get(step.key);
      if ('raised' in step && planned?.fingerprint === step.raised.fingerprint)
        this.#uncommitted.delete(step.key);
      this.#take(step, at);
    }
  }

  /** The next raise of each open alert notifies again, since a repeat does less harm than a recovery as last word. */
  doubtOpenAlerts(): void {
    for (const alert of this.open()) this.#keysInDoubt.add(alert.key);
  }

  noteReminder(alert: AlertRow, notified: Notified): void {
    this.adopt({ ...alert, notified, revision: alert.revision + 1 });
    this.markUnstored(alert.key);
  }

  /** The store has these as dismissed or expired. */
  hide(isHidden: (alert: AlertRow) => boolean): void {
    for (const alert of this.all()) {
      if (!alert.dismissed && isHidden(alert)) this.adopt({ ...alert, dismissed: true });
    }
  }

  /** Takes an alert as it is, and tells nobody. */
  adopt(alert: AlertRow): void {
    const name = familyOf(alert.key);
    this.#families.set(name, (this.#families.get(name) ?? new Map<string, AlertRow>()).set(alert.key, alert));
  }

  /** Lets go of an alert, and tells nobody. */
  drop(key: string): void {
    this.#families.get(familyOf(key))?.delete(key);
    this.#unstoredKeys.delete(key);
  }

  markUnstored(key: string): void {
    this.#unstoredKeys.add(key);
    this.#listener.onChange();
  }

  unstored(): UnstoredAlerts {
    const changed = [...this.#unstoredKeys].flatMap((key) => this.get(key) ?? []);
    return { ended: [...this.#ended], changed, commits: [...this.#unstoredCommits] };
  }

  /** `ids` are by uid. What has changed again since stays unstored. */
  markStored({ ended, changed, commits }: UnstoredAlerts, ids: ReadonlyMap<string, number>): void {
    for (const ending of ended) this.#ended.delete(ending);
    for (const uid of commits) this.#unstoredCommits.delete(uid);
    for (const { key, uid, revision } of changed) {
      const alert = this.get(key);
      if (alert?.uid !== uid) continue;
      this.adopt({ ...alert, id: ids.get(uid) ?? NO_ID });
      if (alert.revision === revision) this.#unstoredKeys.delete(key);
    }
  }

  copy(): HostAlertsCopy {
    const { ended, commits } = this.unstored();
    return { alerts: this.all(), unstoredKeys: [...this.#unstoredKeys], ended, commits };
  }

  #covered({ family, key }: Change): AlertRow[] {
    if (key === undefined) return [...(this.#families.get(family)?.values() ?? [])];
    const alert = this.get(key);
    return alert ? [alert] : [];
  }

  #take(step: Step, at: number): boolean {
    const previous = this.get(step.key);
    const hasExpired = previous !== undefined && this.#deadlines.hasExpired(previous);
    const isInDoubt = this.#keysInDoubt.delete(step.key);
    const result = transition(previous, step, { owner: this.#machineId, at, hasExpired, isInDoubt });
    if (!result) return false;
    const { ended, next, event } = result;
    if (ended) this.#end(ended);
    if (next) {
      this.adopt(next);
      this.#unstoredKeys.add(next.key);
      if (!previous && next.ttl !== null) this.#makeRoom(familyOf(next.key), at);
    }
    if (event) this.#listener.onEvent(event);
    this.#listener.onChange();
    return true;
  }

  #end(ended: EndedAlert): void {
    this.drop(ended.alert.key);
    this.#ended.add(ended);
    this.#listener.onEnd(ended);
    if (this.#ended.size <= MAX_UNSTORED_ENDINGS) return;
    // One that has a row must still be taken off the list.
    const lost = [...this.#ended].find(({ alert }) => alert.id === NO_ID);
    if (!lost) return;
    this.#ended.delete(lost);
    this.#log.error(`Dropped the oldest of ${MAX_UNSTORED_ENDINGS} ended alerts that wait for the database`);
  }

  #makeRoom(family: string, at: number): void {
    const members = this.#families.get(family);
    if (!members || members.size <= MAX_EXPIRING_PER_FAMILY) return;
    const oldest = [...members.values()].reduce((one, other) =>
      other.last_seen < one.last_seen ? other : one,
    );
    if (oldest.ttl !== null) this.#end({ alert: oldest, outcome: 'expired', at });
  }
}

function dropFirst(items: Set<string>): void {
  const [first] = items;
  if (first !== undefined) items.delete(first);
}
