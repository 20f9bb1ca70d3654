import type { Logger } from 'pino';
import { errorMessage } from '../../../common/errors.js';
import type { Store } from '../../../platform/store/store.js';
import type { Endpoint } from './keys.js';

/** After this, a message that nobody has read is anybody's to delete. */
const KEPT_SECONDS = 60;
/** Autovacuum comes by once a minute, in which a download would grow the table by gigabytes. */
const VACUUM_AFTER_BYTES = 32 * 1024 * 1024;

export interface Message {
  readonly exchange: string;
  readonly number: number;
  readonly body: Buffer;
}

/** What the first message of a request has besides. */
export interface Opening {
  readonly sender: Endpoint;
  /** Whether the time in which it may start is over, also if this process was paused after it had read it. */
  isLate(): boolean;
}

export type Delivery = (message: Message, opening: Opening | undefined) => void;

interface Row extends Message {
  readonly sender: string | null;
  readonly sender_key: Buffer | null;
  readonly seconds_left: number;
}

function channelOf(process: string): string {
  return `deckhand_${process.replaceAll('-', '')}`;
}

/** Carries messages between the daemons of a database. Reading one deletes it, so it arrives at most once. */
export class Mailbox {
  readonly #store: Store;
  readonly #own: Endpoint;
  readonly #log: Logger;
  readonly #deliver: Delivery;
  #reading: Promise<boolean> | undefined;
  #hasMore = false;
  #sentBytes = 0;
  #sweptAt = -Infinity;

  constructor(store: Store, own: Endpoint, log: Logger, deliver: Delivery) {
    this.#store = store;
    this.#own = own;
    this.#log = log;
    this.#deliver = deliver;
  }

  async listen(): Promise<void> {
    const read = (): void => void this.read();
    await this.#store.sql.listen(channelOf(this.#own.process), read, read);
  }

  /** With `startBy`, in seconds of the database's clock, it opens a request. */
  async send(recipient: string, { exchange, number, body }: Message, startBy?: number): Promise<void> {
    const sender = startBy === undefined ? undefined : this.#own;
    await this.#store.sql`
      with sent as (
        insert into host_messages (recipient, exchange, number, sender, sender_key, expires_at, body)
        values (${recipient}, ${exchange}, ${number}, ${sender?.process ?? null}, ${sender?.publicKey ?? null},
          coalesce(to_timestamp(${startBy ?? null}::float8), now() + make_interval(secs => ${KEPT_SECONDS})), ${body})
      )
      select pg_notify(${channelOf(recipient)}, '')`;
    this.#tidy(body.length);
  }

  /** Takes a request back. True if it had not been read, so that it never will be. */
  async withdraw(recipient: string, exchange: string): Promise<boolean> {
    const rows = await this.#store.sql<{ number: number }[]>`
      delete from host_messages where recipient = ${recipient} and exchange = ${exchange} and number = 0
      returning number`;
    return rows.length > 0;
  }

  /** Delivers all that waits. Resolves to whether the database could be read. */
  read(): Promise<boolean> {
    this.#hasMore = true;
    return (this.#reading ??= this.#readAll());
  }

  async #readAll(): Promise<boolean> {
    try {
      while (this.#hasMore) {
        this.#hasMore = false;
        await this.#readOnce();
      }
      return true;
    } catch (error) {
      this.#log.debug(`Cannot read the messages of other hosts: ${errorMessage(error)}`);
      return false;
    } finally {
      this.#reading = undefined;
    }
  }

  async #readOnce(): Promise<void> {
    const [askedAt, askedAtByClock] = [performance.now(), Date.now()];
    // The monotonic clock stands still while a host is suspended.
    const elapsed = (): number => Math.max(performance.now() - askedAt, Date.now() - askedAtByClock) / 1000;
    const rows = await this.#store.sql<Row[]>`
      with taken as (delete from host_messages where recipient = ${this.#own.process} returning *)
      select exchange, number, sender, sender_key, body, extract(epoch from expires_at - now())::float8 as seconds_left
      from taken order by number`;
    for (const { sender: process, sender_key: publicKey, seconds_left: secondsLeft, ...message } of rows) {
      const isLate = (): boolean => elapsed() > secondsLeft;
      this.#deliver(message, process && publicKey ? { sender: { process, publicKey }, isLate } : undefined);
    }
  }

  /** Whoever sends clears up, so a fleet at rest spends nothing on it. */
  #tidy(sentBytes: number): void {
    const { sql } = this.#store;
    this.#sentBytes += sentBytes;
    if (this.#sentBytes > VACUUM_AFTER_BYTES) {
      this.#sentBytes = 0;
      sql`vacuum (skip_locked, truncate false) host_messages`.catch(() => undefined);
    }
    if (performance.now() - this.#sweptAt < KEPT_SECONDS * 1000) return;
    this.#sweptAt = performance.now();
    sql`
      delete from host_messages where ctid = any(array(
        select ctid from host_messages where expires_at < now() - make_interval(secs => ${KEPT_SECONDS})
        for update skip locked
      ))`.catch(() => undefined);
  }
}
