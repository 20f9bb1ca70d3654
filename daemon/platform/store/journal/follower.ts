import { setImmediate as nextTurn, setTimeout as delay } from 'node:timers/promises';
import type { Logger } from 'pino';
import { isOutage, unavailable } from '../outage.js';
import type { Store } from '../store.js';
import type { Appended } from '../transaction.js';
import { JOURNAL_CHANNEL } from './append.js';
import { Hub } from './hub.js';
import { Journal } from './journal.js';
import { HOST_TOPICS } from './types.js';

const ALL_TOPICS = [...HOST_TOPICS, 'models'] as const;
/** A larger commit is read back in pages, so that it neither blocks the loop nor floods its readers. */
const MAX_DIRECT_BYTES = 1024 * 1024;
const PAGE_PAUSE_MS = 5;
/** Our own commit's notice usually arrives just before its events do. */
const NOTICE_DELAY_MS = 2;
/** A notice can be lost with a connection that has not been seen to fail. */
const SAFETY_POLL_MS = 30_000;

/** Feeds the hub every committed event that it wants exactly once and in `seq` order, whichever process wrote it. */
export class Follower {
  readonly #store: Store;
  readonly #machineId: number;
  readonly #log: Logger;
  readonly hub: Hub;
  #reading: Promise<void> | undefined;
  #wanted = 0;
  #isWaiting = false;
  #noticeTimer: NodeJS.Timeout | undefined;
  #pollTimer: NodeJS.Timeout | undefined;

  constructor(store: Store, machineId: number, log: Logger) {
    this.#store = store;
    this.#machineId = machineId;
    this.#log = log;
    this.hub = new Hub(new Journal(store.sql, machineId), 0, log, (seq) => this.#catchUp(seq));
  }

  /** Begins at the journal's present end. */
  async start(): Promise<void> {
    const store = this.#store;
    if (this.#pollTimer === undefined) {
      this.hub.head = (await this.hub.journal.bounds()).head;
      store.deliver = (appended) => this.#deliverOwn(appended);
      this.#pollTimer = setInterval(() => void this.#poll(), SAFETY_POLL_MS).unref();
    }
    await store.sql.listen(
      JOURNAL_CHANNEL,
      (notice) => (notice.includes(' ') ? this.#skipIfUnwanted(notice) : this.#notice(Number(notice))),
      () => void this.#poll(),
      (error) => store.reportOutage(error),
    );
  }

  stop(): void {
    clearInterval(this.#pollTimer);
    clearTimeout(this.#noticeTimer);
  }

  async #deliverOwn({ events, lastSeq }: Appended): Promise<void> {
    const { hub } = this;
    // Commits on different connections can be reported out of order within one turn.
    if (hub.head < lastSeq - events.length) await nextTurn();
    const isNext = hub.head === lastSeq - events.length && this.#reading === undefined;
    if (isNext && events.reduce((bytes, event) => bytes + event.json.length, 0) <= MAX_DIRECT_BYTES)
      hub.deliver(events, lastSeq);
    else await this.#catchUp(lastSeq).catch((error: unknown) => this.#retryLater(error));
  }

  /** Without this each daemon would read what each other stores, and the database's work grow with their square. */
  #skipIfUnwanted(summary: string): void {
    const { hub } = this;
    const [before, last, machineId, types] = summary.split(' ');
    const isNext = hub.head === Number(before) && this.#reading === undefined;
    if (isNext && Number(machineId) !== this.#machineId && !hub.wantsModels(types?.split(',') ?? []))
      hub.head = Number(last);
  }

  #notice(seq: number): void {
    if (!(seq > this.hub.head)) return;
    this.#wanted = Math.max(this.#wanted, seq);
    this.#noticeTimer ??= setTimeout(() => {
      this.#noticeTimer = undefined;
      this.#catchUp(this.#wanted).catch((error: unknown) => this.#retryLater(error));
    }, NOTICE_DELAY_MS);
  }

  async #poll(): Promise<void> {
    try {
      await this.#catchUp((await this.hub.journal.bounds()).head);
    } catch (error) {
      this.#retryLater(error);
    }
  }

  #retryLater(err: unknown): void {
    if (!isOutage(err)) return this.#log.error({ err }, 'Cannot read the journal');
    this.#store.reportOutage(err);
    if (this.#isWaiting) return;
    this.#isWaiting = true;
    void this.#store.whenUp().then(() => {
      this.#isWaiting = false;
      return this.#poll();
    });
  }

  async #catchUp(seq: number): Promise<void> {
    // Before the start, the hub does not know where the journal ends.
    if (this.#pollTimer === undefined) throw unavailable();
    while (this.hub.head < seq)
      await (this.#reading ??= this.#readPage().finally(() => (this.#reading = undefined)));
  }

  async #readPage(): Promise<void> {
    const { hub } = this;
    const page = await hub.journal.page(hub.head, Infinity, ALL_TOPICS);
    if (page.floor > hub.head) return hub.skipTo(page.head);
    if (page.through === hub.head)
      throw new Error(`The journal ends at seq ${page.head}, before what it has announced`);
    hub.deliver(page.events, page.through);
    if (page.head - page.through > page.events.length && hub.subscriberCount > 0) await delay(PAGE_PAUSE_MS);
  }
}
