import type { Level } from '../../../common/levels.js';
import type { Sql } from '../connect.js';
import { StoredEvent } from './stored-event.js';
import type { Topic } from './types.js';

/** A page is read and sent within one turn of the event loop. */
const PAGE_SEQS = 500;
const PAGE_BYTES = 512 * 1024;

export interface JournalBounds {
  /** The newest `seq`. */
  readonly head: number;
  /** Events up to this `seq` have been removed. */
  readonly floor: number;
}

export interface JournalPage extends JournalBounds {
  readonly events: StoredEvent[];
  /** The page holds every wanted event up to this `seq`. */
  readonly through: number;
}

interface PageRow extends JournalBounds {
  readonly through: number | null;
  readonly seq: number | null;
  readonly topic: Topic;
  readonly level: Level;
  readonly model_type: string | null;
  readonly data: string;
  readonly shown_at: number | null;
}

/** Reads the events that concern this machine: its own, and the stored changes of all. */
export class Journal {
  readonly #sql: Sql;
  readonly #machineId: number;

  constructor(sql: Sql, machineId: number) {
    this.#sql = sql;
    this.#machineId = machineId;
  }

  async bounds(): Promise<JournalBounds> {
    const [bounds] = await this.#sql<[JournalBounds]>`
      select journal_head.seq as head, journal_floor.seq as floor from journal_head, journal_floor`;
    return bounds;
  }

  /** A restore makes `seq` leap over the numbers that may have been issued after the backup. */
  async wasLeapedOver(seq: number): Promise<boolean> {
    const { count } = await this.#sql`
      select from journal_head
      where seq <> ${seq} and not exists (select from events where seq between ${seq} and ${seq + 1})`;
    return count > 0;
  }

  /** One statement, so that the bounds and the events are of the same moment. */
  async page(after: number, upTo: number, topics: readonly Topic[]): Promise<JournalPage> {
    const last = Math.min(upTo, Number.MAX_SAFE_INTEGER);
    const rows = await this.#sql<[PageRow, ...PageRow[]]>`
      with page_start as (
        select seq, position from events where seq > ${after} order by seq limit 1
      ), page_end as (
        select max(seq) as through from events
        where seq > ${after} and seq <= least(${last}, (select seq + ${PAGE_SEQS - 1} from page_start))
          and position <= (select position + ${PAGE_BYTES} from page_start)
      )
      select journal_head.seq as head, journal_floor.seq as floor, through,
        events.seq, topic, level, model_type, data, shown_at
      from journal_head cross join journal_floor cross join page_end
      left join events on events.seq > ${after} and events.seq <= through and topic = any(${[...topics]}::text[])
        and (topic = 'models' or machine_id = ${this.#machineId})
      order by events.seq`;
    const { head, floor, through } = rows[0];
    const events = rows
      .filter((row) => row.seq !== null)
      .map((row) => {
        const event = new StoredEvent(row.topic, row.level, row.data, row.model_type ?? undefined);
        event.seq = row.seq ?? undefined;
        event.shownAt = row.shown_at ?? undefined;
        return event;
      });
    return { head, floor, events, through: through ?? Math.max(after, Math.min(last, head)) };
  }
}
