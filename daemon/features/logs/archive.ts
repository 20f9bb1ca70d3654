import type { Fragment } from 'postgres';
import { holdsLevel, type Level, LEVELS } from '../../common/levels.js';
import type { HostTopic } from '../../platform/store/journal/types.js';
import type { Store } from '../../platform/store/store.js';
import type { HostLog } from './host-log.js';

/** Of one log in one answer. */
export const MAX_ENTRIES = 10_000;
const MAX_BYTES = 1024 * 1024;

/** Both ends are included, to the millisecond. */
export interface TimeRange {
  readonly start: Date;
  readonly end: Date;
}

export interface Entry {
  readonly microseconds: number;
  /** A line of the daemon's log, or the JSON of an event's data. */
  readonly text: string;
}

/** The newest entries of a range, oldest first. */
export interface Excerpt {
  readonly entries: readonly Entry[];
  /** Set when the range holds more: the time of the newest entry that was left out. */
  readonly moreUntil?: Date;
}

/** Reads this host's past by time: its events from the journal, and its own log. */
export class Archive {
  readonly #store: Store;
  readonly #machineId: number;
  readonly #hostLog: HostLog;

  constructor(store: Store, machineId: number, hostLog: HostLog) {
    this.#store = store;
    this.#machineId = machineId;
    this.#hostLog = hostLog;
  }

  async lines(range: TimeRange): Promise<Excerpt> {
    await this.#hostLog.flush();
    const { sql } = this.#store;
    return this.#read(
      sql`select id, logged_at as at, message as text from host_log where machine_id = ${this.#machineId}`,
      range,
    );
  }

  /** `containing` narrows them to those whose JSON holds that text. */
  events(topic: HostTopic, range: TimeRange, level: Level, containing = ''): Promise<Excerpt> {
    const { sql } = this.#store;
    const levels = LEVELS.filter((needed) => holdsLevel(level, needed));
    const source = sql`
      select seq as id, created_at as at, data as text from events
      where machine_id = ${this.#machineId} and topic = ${topic} and level in ${sql(levels)}
        and (${containing} = '' or strpos(data, ${containing}) > 0)`;
    return this.#read(source, range);
  }

  async #read(source: Fragment, { start, end }: TimeRange): Promise<Excerpt> {
    // Text past the limits stays in the database; its row comes with a null to say so.
    const rows = await this.#store.sql<{ microseconds: number; text: string | null }[]>`
      with newest as (
        select * from (${source}) source
        where at >= ${start} and at < ${end}::timestamptz + interval '1 millisecond'
        order by at desc, id desc limit ${MAX_ENTRIES + 1}
      )
      select (extract(epoch from at) * 1000000)::bigint as microseconds,
        case when row_number() over newer <= ${MAX_ENTRIES}
          and sum(octet_length(text)) over newer - octet_length(text) < ${MAX_BYTES} then text end as text
      from newest window newer as (order by at desc, id desc) order by at desc, id desc`;
    const entries = rows.filter((row): row is Entry => row.text !== null).reverse();
    const leftOut = rows[entries.length];
    return { entries, moreUntil: leftOut && new Date(Math.floor(leftOut.microseconds / 1000)) };
  }
}
