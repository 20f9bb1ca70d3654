import type { default as postgres, Fragment, ISql } from 'postgres';
import type { HostState } from '../../../platform/store/host-state.js';
import type { Store, Transaction } from '../../../platform/store/store.js';
import { endAlert } from '../history.js';
import { ANY_DAEMON, asJson, findAlert, lockAlerts, nowInSeconds, slotOf } from '../rows.js';
import { ATTEMPTS_BEFORE_ALERT, channelAlertKey } from './channel-alert.js';
import { MAX_GATHERED, type Queued } from './channel-queue.js';
import { type HostQueues, type Serials, type UnstoredMessages, withAlertId } from './host-queues.js';
import { isUrgent, type Notice, topicOf } from './notice.js';

/** With `set_aside`, this hides a row from daemons of the release before, which send whatever is due. */
const NEVER = new Date('9999-01-01T00:00Z');
/** How long such a daemon's claim on a message lasts. */
const OLD_CLAIM_SECONDS = 60;
const ROWS_PER_INSERT = 1000;
/** Up to which message the table is complete. A local copy that could not be saved may list later ones as unsent. */
const SERIALS_KEY = 'notification_serials';
const REMEMBERED_RUNS = 50;

export interface QueueRecordsDeps {
  readonly store: Store;
  readonly hostState: HostState;
  readonly machineId: number;
  readonly queues: HostQueues;
}

interface MessageRow {
  readonly uid: string;
  readonly channel_id: number;
  readonly notice: Notice;
  readonly is_shared: boolean;
  readonly is_held_down: boolean;
  readonly attempts: number;
  readonly last_error: string | null;
  readonly reached: readonly string[];
}

function toQueued(row: MessageRow): Queued {
  const { uid, notice, attempts, reached } = row;
  return {
    ...{ uid, notice, attempts, reached },
    channelId: row.channel_id,
    isShared: row.is_shared,
    isStored: true,
    lastError: row.last_error,
    isSetAside: reached.length > 0,
    isHeldDown: row.is_held_down,
  };
}

/**
 * Keeps the table `notifications` in step with this host's queues. A row with a sender is the record of a message
 * in that host's queue. One without was queued by a transaction, and is for any host to take.
 */
export class QueueRecords {
  readonly #store: Store;
  readonly #hostState: HostState;
  readonly #machineId: number;
  readonly #queues: HostQueues;
  readonly #isRaised: (key: string) => boolean;
  #serials: Serials = {};

  constructor({ store, hostState, machineId, queues }: QueueRecordsDeps, isRaised: (key: string) => boolean) {
    this.#store = store;
    this.#hostState = hostState;
    this.#machineId = machineId;
    this.#queues = queues;
    this.#isRaised = isRaised;
  }

  /** Drops what was discarded or has passed to another host, and picks up what only the database has. */
  async merge(): Promise<void> {
    const { sql } = this.#store;
    const rows = await sql<
      { uid: string }[]
    >`select uid from notifications where sender = ${this.#machineId}`;
    this.#serials = (await this.#hostState.get<Serials>(SERIALS_KEY)) ?? {};
    const unknown = new Set(rows.map(({ uid }) => uid));
    for (const queue of this.#queues.all) {
      for (const message of queue.messages) {
        const { uid, origin } = message;
        if (unknown.delete(uid)) message.isStored = true;
        else if (!origin || origin.serial <= (this.#serials[origin.run] ?? 0)) queue.remove(message);
        else this.#queues.markUnstored(message);
      }
    }
    if (unknown.size === 0) return;

    const found = await sql<
      MessageRow[]
    >`select * from notifications where uid = any(${[...unknown]}::uuid[]) order by id`;
    const latest = new Map(found.map((row) => [`${row.channel_id} ${topicOf(row.notice)}`, row]));
    const lastWords = new Set(latest.values());
    for (const row of found.filter(({ uid }) => !this.#queues.isRemoved(uid))) {
      const [message, queue] = [toQueued(row), this.#queues.get(row.channel_id)];
      queue?.restore(message, performance.now());
      // The fault came back while this host did not know of the message.
      const isFalse =
        !row.is_shared && row.notice.event === 'cleared' && this.#isRaised(row.notice.alert.key);
      if (isFalse && lastWords.has(row)) queue?.remove(message);
    }
  }

  /** Safe to repeat after a commit whose answer was lost. */
  async write(tx: Transaction, unstored: UnstoredMessages, ids: ReadonlyMap<string, number>): Promise<void> {
    const { sql } = tx;
    const { added, changed, removed, serials } = unstored;
    if (added.length + removed.length > 0) {
      const all = Object.entries({ ...this.#serials, ...serials }).slice(-REMEMBERED_RUNS);
      const latest = all.map(([run, serial]) => [run, Math.max(serial, this.#serials[run] ?? 0)]);
      await this.#hostState.set(tx, SERIALS_KEY, Object.fromEntries(latest));
    }
    if (removed.length > 0) await sql`delete from notifications where uid = any(${[...removed]}::uuid[])`;
    for (const { uid, attempts, lastError, reached, isHeldDown = false } of changed) {
      await sql`
        update notifications
        set attempts = ${attempts}, last_error = ${lastError}, reached = ${asJson(sql, reached)}, is_held_down = ${isHeldDown}
        where uid = ${uid} and sender = ${this.#machineId}`;
    }
    if (added.length === 0) return;
    const channels = await sql<{ id: number }[]>`select id from notification_channels for key share`;
    const rows = added
      .filter(({ channelId }) => channels.some(({ id }) => id === channelId))
      .map((message) => this.#toRow(sql, message, ids));
    for (let start = 0; start < rows.length; start += ROWS_PER_INSERT) {
      await sql`insert into notifications ${sql(rows.slice(start, start + ROWS_PER_INSERT))} on conflict (uid) do nothing`;
    }
  }

  /** Moves messages that no host has, or that an offline host has left, into this host's queues. Says if any. */
  async take(): Promise<boolean> {
    let hasTaken = false;
    const { sql } = this.#store;
    // A held-down recovery stays with its host, which alone would know if the fault came back.
    const isFree = sql`(
      sender is null or sender <> ${this.#machineId} and (is_shared or not is_held_down)
        and not exists (select from machines where id = sender and online is not false)
    )`;
    const waiting = await sql<
      { id: number }[]
    >`select distinct channel_id as id from notifications where ${isFree}`;
    for (const queue of waiting.flatMap(({ id }) => this.#queues.get(id) ?? [])) {
      const { id } = queue.channel;
      const held = queue.unheld(performance.now()).filter(({ isShared }) => isShared);
      const room = MAX_GATHERED - held.length;
      const urgentRoom = MAX_GATHERED - held.filter(({ notice }) => isUrgent(notice)).length;
      const rows = await this.#store.write(async (tx) => {
        await lockAlerts(tx);
        await tx.sql`update notifications set sender = null, is_shared = true where channel_id = ${id} and sender is not null and ${isFree}`;
        if (await this.#isWithAnotherHost(tx, id)) return [];
        const taken = await tx.sql<MessageRow[]>`
          with taken as (
            update notifications set sender = ${this.#machineId}, claimed_by = null, set_aside = true, due_at = ${NEVER}
            where id in (
              select id from (
                select id, is_urgent, row_number() over (order by is_urgent desc, id) as place
                from notifications where channel_id = ${id} and sender is null
              ) free where place <= case when is_urgent then ${urgentRoom}::int else ${room}::int end
            ) and (claimed_by is null or claimed_by = ${this.#machineId} or not ${isClaimLive(tx.sql)})
            returning *
          ) select * from taken order by id`;
        if (taken.some(({ attempts }) => attempts >= ATTEMPTS_BEFORE_ALERT))
          await forgetOldChannelAlert(tx, id);
        return taken;
      });
      for (const row of rows) {
        if (row.is_held_down) queue.restore(toQueued(row), performance.now());
        else queue.add(toQueued(row), performance.now());
      }
      hasTaken ||= rows.length > 0;
    }
    return hasTaken;
  }

  /** One host at a time has a channel's shared messages, which keeps them in order. */
  async #isWithAnotherHost({ sql }: Transaction, channelId: number): Promise<boolean> {
    const others = await sql`
      select from notifications where channel_id = ${channelId} and is_shared
        and (sender <> ${this.#machineId} or claimed_by <> ${this.#machineId} and ${isClaimLive(sql)})
      limit 1`;
    return others.length > 0;
  }

  #toRow(
    sql: ISql,
    message: Queued,
    ids: ReadonlyMap<string, number>,
  ): Record<string, postgres.ParameterOrJSON<never>> {
    const { uid, notice, attempts } = message;
    return {
      ...{ uid, attempts, sender: this.#machineId, is_shared: false, set_aside: true, due_at: NEVER },
      channel_id: message.channelId,
      notice: asJson(sql, withAlertId(notice, ids)),
      topic: topicOf(notice),
      is_urgent: notice.alert.severity === 'PROBLEM',
      is_held_down: message.isHeldDown ?? false,
      last_error: message.lastError,
      reached: asJson(sql, message.reached),
    };
  }
}

/** A claim that ends later than any can was made by a wrong clock. */
function isClaimLive(sql: ISql): Fragment {
  return sql`(due_at between now() and now() + make_interval(secs => ${OLD_CLAIM_SECONDS + 1}))`;
}

/** The release before raised one alert for the whole fleet. This host now raises its own, if the trouble lasts. */
async function forgetOldChannelAlert(tx: Transaction, channelId: number): Promise<void> {
  const alert = await findAlert(tx.sql, slotOf(ANY_DAEMON, channelAlertKey(channelId)));
  if (alert) await endAlert(tx, { alert, outcome: 'replaced', at: nowInSeconds() });
}
