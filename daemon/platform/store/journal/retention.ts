import type { Logger } from 'pino';
import { everySeconds } from '../../../common/ticker.js';
import type { Settings } from '../../config/schema.js';
import type { Clock } from '../../process/clock.js';
import { isOutage } from '../outage.js';
import type { Store } from '../store.js';
import type { Hub } from './hub.js';

const CHECK_SECONDS = 2;
/** Age is looked at this often even when nothing is written. */
const IDLE_INTERVAL_MS = 600_000;
const DAY_MS = 86_400_000;
const EVENTS_PER_DELETE = 20_000;

/** Removes the oldest events once they pass the age or the size that the settings allow. */
export class JournalRetention {
  readonly #store: Store;
  readonly #hub: Hub;
  readonly #settings: Pick<Settings, 'EVENT_RETENTION_DAYS' | 'EVENT_RETENTION_SIZE'>;
  readonly #clock: Clock;
  readonly #log: Logger;
  readonly #stopChecks = everySeconds(CHECK_SECONDS, () => void this.#check());
  #last = { head: -1, at: 0 };
  #isPruning = false;

  constructor(
    store: Store,
    hub: Hub,
    settings: Pick<Settings, 'EVENT_RETENTION_DAYS' | 'EVENT_RETENTION_SIZE'>,
    clock: Clock,
    log: Logger,
  ) {
    this.#clock = clock;
    this.#store = store;
    this.#hub = hub;
    this.#settings = settings;
    this.#log = log;
  }

  stop(): void {
    this.#stopChecks();
  }

  async #check(): Promise<void> {
    const isDue =
      this.#hub.lastRead !== this.#last.head || performance.now() - this.#last.at > IDLE_INTERVAL_MS;
    if (!isDue || this.#isPruning || !this.#store.isUp) return;
    this.#isPruning = true;
    this.#last = { head: this.#hub.lastRead, at: performance.now() };
    try {
      while ((await this.#pruneSlice()) === EVENTS_PER_DELETE);
    } catch (err) {
      if (!isOutage(err)) this.#log.error({ err }, 'Cannot prune the journal');
    } finally {
      this.#isPruning = false;
    }
  }

  /** The search for the first event to keep walks only over those that go. */
  async #pruneSlice(): Promise<number> {
    const { EVENT_RETENTION_DAYS: days, EVENT_RETENTION_SIZE: size } = this.#settings;
    // An event that was stamped by a clock that ran ahead must not keep all later ones until its date.
    const keptUntil = this.#clock.isSteady ? new Date(Date.now() + DAY_MS) : null;
    const [{ count }] = await this.#store.sql<[{ count: number }]>`
      with slice as (
        select seq as first, least(seq + ${EVENTS_PER_DELETE - 1}, ${this.#hub.head}::bigint) as last
        from events where seq > (select seq from journal_floor) order by seq limit 1
      ), cut as (
        select coalesce((
          select seq - 1 from events
          where seq between first and last
            and created_at > least(now() - make_interval(days => ${days}), ${this.#clock.pruneBefore(days)})
            and (created_at <= now() or created_at < coalesce(${keptUntil}::timestamptz, 'infinity'))
            and position > (select position from journal_head) - ${size}::bigint
          order by seq limit 1
        ), last) as seq from slice
      ), raised as (
        update journal_floor set seq = cut.seq from cut where journal_floor.seq < cut.seq
      ), removed as (
        delete from events where seq between (select first from slice) and (select seq from cut) returning 1
      )
      select count(*) from removed`;
    return count;
  }
}
