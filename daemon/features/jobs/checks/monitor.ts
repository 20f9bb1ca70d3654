import { createHash } from 'node:crypto';
import { everySeconds } from '../../../common/ticker.js';
import type { LocalCopy } from '../../../platform/store/local-copy.js';
import { unavailable } from '../../../platform/store/outage.js';
import type { Alerts } from '../../alerts/types.js';
import type { Timetable } from '../../scheduling/timetable.js';
import type { HostRecords } from '../host-records.js';
import { checkAlertKey, failedAlert, lateAlert } from './alerts.js';
import { afterDowntime, afterPing, deadlineOf, expectedAt } from './rules.js';
import type { Check, CheckStatus, Ping } from './types.js';

/** Between two ticks, this much means that the host slept, the daemon was stopped or the clock was set. */
const GAP_SECONDS = 10;
const COPY_NAME = 'checks';

export interface MonitorDeps {
  readonly records: HostRecords<Check>;
  readonly timetable: Timetable;
  readonly alerts: Alerts;
  readonly local: LocalCopy;
}

export function hashToken(token: string): string {
  return createHash('sha256').update(token.toLowerCase()).digest('base64url');
}

/** Takes pings and finds the checks that are late. It works from memory, so also while the database is down. */
export class CheckMonitor {
  readonly #deps: MonitorDeps;
  #byHash = new Map<string, Check>();
  readonly #deadlines = new Map<Check, number>();
  #stopTicks: (() => void) | undefined;
  #lastTick = 0;
  #isCopyStale = false;

  constructor(deps: MonitorDeps) {
    this.#deps = deps;
  }

  /** For a start without the database. The copy may lack the latest pings, which is why each wait begins anew. */
  async loadCopy(): Promise<void> {
    const copy = this.#deps.local.get<Check[]>(COPY_NAME);
    if (copy === undefined) return;
    await this.#learn(copy);
    if (this.#deps.records.isKnown) return;
    const anew = { waiting_since: Date.now() / 1000, started_at: null };
    this.#deps.records.assume(copy.map((check) => ({ ...check, status: { ...check.status, ...anew } })));
    this.refresh();
  }

  async load({ isFirst }: { isFirst: boolean }): Promise<void> {
    const { records } = this.#deps;
    await records.load({ takeStatus: isFirst });
    await this.#learn(records.list());
    if (isFirst) this.#excuseAll();
    this.refresh();
  }

  /** Call it after any change of a definition. */
  refresh(): void {
    const checks = [...this.#deps.records.all()];
    this.#byHash = new Map(checks.map((check) => [check.definition.token_hash, check]));
    this.#deadlines.clear();
    this.#isCopyStale = true;
  }

  /** What would have been due earlier in the new zone is not late. */
  changeZone(): void {
    this.#excuseAll();
    this.refresh();
  }

  start(): void {
    this.#excuseAll();
    this.#lastTick = Date.now() / 1000;
    this.#stopTicks = everySeconds(1, () => this.#tick());
  }

  stop(): void {
    this.#stopTicks?.();
    this.#saveCopy();
  }

  /** Undefined for a secret that no check has. */
  receiverFor(token: string): ((ping: Ping) => void) | undefined {
    if (!this.#deps.records.isKnown) throw unavailable();
    const hash = hashToken(token);
    return this.#byHash.has(hash) ? (ping) => this.#take(this.#byHash.get(hash), ping) : undefined;
  }

  #take(check: Check | undefined, ping: Ping): void {
    if (check === undefined) return;
    const { alerts } = this.#deps;
    this.#setStatus(check, afterPing(check.status, ping, Date.now() / 1000));
    if (ping.kind === 'success') void alerts.clear(checkAlertKey(check));
    else if (ping.kind === 'fail' && check.definition.enabled) void alerts.raise(failedAlert(check));
  }

  #tick(): void {
    const { records, timetable, alerts } = this.#deps;
    const now = Date.now() / 1000;
    if (Math.abs(now - this.#lastTick) > GAP_SECONDS) this.#excuseAll();
    this.#lastTick = now;
    for (const check of this.#byHash.values()) {
      let deadline = this.#deadlines.get(check);
      if (deadline === undefined) this.#deadlines.set(check, (deadline = deadlineOf(check, timetable)));
      if (now <= deadline || records.find(check.id) !== check) continue;
      this.#setStatus(check, { state: 'late' });
      void alerts.raise(lateAlert(check, expectedAt(check, timetable)));
    }
    this.#saveCopy();
  }

  #excuseAll(): void {
    for (const check of this.#deps.records.all()) {
      const changes = afterDowntime(check, this.#deps.timetable, Date.now() / 1000);
      if (changes !== undefined) this.#setStatus(check, changes);
    }
  }

  #setStatus(check: Check, changes: Partial<CheckStatus>): void {
    if ((changes.state ?? check.status.state) !== check.status.state) this.#isCopyStale = true;
    this.#deps.records.setStatus(check, changes);
    this.#deadlines.delete(check);
  }

  async #learn(checks: readonly Check[]): Promise<void> {
    for (const { definition } of checks)
      if (definition.frequency !== null) await this.#deps.timetable.learn(definition.frequency);
  }

  #saveCopy(): void {
    if (!this.#isCopyStale) return;
    this.#isCopyStale = false;
    const checks = [...this.#deps.records.all()];
    this.#deps.local.set(
      COPY_NAME,
      checks.map((check) => ({ ...check, status: { ...check.status, last_output: '' } })),
    );
  }
}
