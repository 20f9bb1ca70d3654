import type { Logger } from 'pino';
import { within } from '../../common/within.js';
import type { HostState } from '../../platform/store/host-state.js';
import type { LocalCopy } from '../../platform/store/local-copy.js';
import type { Store, Transaction } from '../../platform/store/store.js';
import type { AlertLog } from './alert-log.js';
import { type Change, Changes } from './change.js';
import type { Deadlines } from './deadlines.js';
import { HostAlerts, type HostAlertsCopy } from './host-alerts.js';
import { HostAlertRecords } from './host-records.js';
import { CHANNEL_FAMILY, channelAlert, channelAlertKey } from './notifications/channel-alert.js';
import type { DeliveryWorker } from './notifications/delivery-worker.js';
import type { HostQueues, HostQueuesCopy } from './notifications/host-queues.js';
import { QueueRecords } from './notifications/queue-records.js';
import { dueReminders } from './notifications/reminders.js';
import type { Routing } from './notifications/routing.js';
import { Recorder } from './recorder.js';
import { lockAlerts, nowInSeconds } from './rows.js';

/** The longest that an alarm waits for a database that seems well, so that its message can carry the alert's id. */
const GRACE_MS = 2000;
/** A request that shows what is stored may wait longer for it. */
const SETTLE_MS = 10_000;
const SHORTEST_SAVE_DELAY_MS = 20;
const COPY_NAME = 'alerts';

interface Copy {
  readonly alerts: HostAlertsCopy;
  readonly queues: HostQueuesCopy;
}

export interface HostAlarmDeps {
  readonly machineId: number;
  readonly store: Store;
  readonly hostState: HostState;
  readonly local: LocalCopy;
  readonly deadlines: Deadlines;
  readonly routing: Routing;
  readonly queues: HostQueues;
  readonly worker: DeliveryWorker;
  readonly alertLog: AlertLog;
  readonly log: Logger;
}

/**
 * The way of an alarm: from a feature's call to this host's alerts, to the log, to each channel's queue, and out.
 * All of that happens in memory. The local copy and the database are brought up to date beside it.
 */
export class HostAlarm {
  readonly #deps: HostAlarmDeps;
  readonly #changes: Changes;
  readonly #alerts: HostAlerts;
  readonly #alertRecords: HostAlertRecords;
  readonly #queueRecords: QueueRecords;
  readonly #recorder: Recorder<'routing' | 'merge' | 'write' | 'take'>;
  readonly #deletedIds = new Set<number>();
  #saveTimer?: NodeJS.Timeout;
  #saveDelayMs = SHORTEST_SAVE_DELAY_MS;

  constructor(deps: HostAlarmDeps) {
    const { machineId, store, local, deadlines, queues, alertLog, log } = deps;
    const copy = local.get<Copy>(COPY_NAME);
    this.#deps = deps;
    this.#changes = new Changes(machineId);
    this.#recorder = new Recorder(
      store,
      {
        routing: () => this.#loadRouting(),
        merge: () => this.#merge(),
        write: () => this.#write(),
        take: async () => {
          if (await this.#queueRecords.take()) this.takeMessages();
        },
      },
      log,
    );
    this.#alerts = new HostAlerts(
      machineId,
      copy?.alerts,
      deadlines,
      {
        onEvent(event) {
          alertLog[event.event](event.alert);
          queues.broadcast(event);
        },
        onEnd({ alert, outcome }) {
          if (outcome === 'forgotten') alertLog.forgotten(alert);
          if (outcome !== 'cleared') queues.markObsolete((notice) => notice.alertUid === alert.uid);
        },
        onChange: () => this.#changed(),
      },
      log,
    );
    this.#alertRecords = new HostAlertRecords(machineId, this.#alerts);
    this.#queueRecords = new QueueRecords(deps, (key) => this.#alerts.get(key) !== undefined);
    queues.restore(copy?.queues, local.wasStale, () => this.#changed());
  }

  /** With a database that works, it is asked first: another host may have sent what this one left. */
  async start(): Promise<void> {
    const { store, local, worker } = this.#deps;
    await store.onceUp(async () => {
      await this.#loadRouting();
      await this.#merge();
      this.#recorder.want('write', 'take');
      this.#recorder.start();
    });
    if (local.wasStale) this.#alerts.doubtOpenAlerts();
    worker.start({
      graceMs: () => (this.#recorder.lagMs < GRACE_MS ? GRACE_MS : 0),
      save: () => this.#saveNow(),
      onStuck: (channel, error) => void this.apply(this.#changes.raise(channelAlert(channel, error))),
      onWorking: ({ id }) => void this.apply(this.#changes.clear(channelAlertKey(id))),
    });
  }

  async stop(): Promise<void> {
    await this.#deps.worker.stop();
    await this.briefly(this.#recorder.tried());
    this.#recorder.stop();
    await this.#saveNow();
  }

  /** It has taken effect when this returns. The promise is for callers who want it to outlast a crash. */
  async apply(change: Change): Promise<void> {
    this.#noteDeletions();
    if (!this.#alerts.apply(change)) return;
    const isLate = this.#recorder.lagMs >= GRACE_MS;
    if (isLate || !(await this.briefly(this.#recorder.tried())) || this.#recorder.lagMs === Infinity)
      await this.#saveNow();
  }

  applyWithin(tx: Transaction, change: Change): Promise<void> {
    tx.afterCommit(() => this.#noteDeletions());
    return this.#alertRecords.applyWithin(tx, change);
  }

  /** Waits for work on the store only while that answers promptly. Says whether the work ended. */
  async briefly(work: Promise<unknown>, limitMs = GRACE_MS): Promise<boolean> {
    return (
      (await this.#deps.store.unlessDown(
        within(
          limitMs,
          work.then(() => true),
        ),
      )) === true
    );
  }

  /** Lets a request see, and act on, all that this host has raised and queued. */
  async settle(): Promise<void> {
    await this.briefly(this.#recorder.tried(), SETTLE_MS);
  }

  /** Some daemon has taken an alert off the list. They come by the thousand, so they are looked at together. */
  onDeleted(id: number): void {
    if (this.#deletedIds.size === 0) queueMicrotask(() => this.#noteDeletions());
    this.#deletedIds.add(id);
  }

  onDiscarded(): void {
    this.#recorder.want('merge', 'take');
  }

  reloadRouting(): void {
    this.#recorder.want('routing', 'take');
  }

  takeMessages(): void {
    this.#recorder.want('take');
  }

  /** For when events or signals may have been missed. */
  reloadAll(): void {
    this.#recorder.want('routing', 'merge', 'write', 'take');
  }

  remind(): void {
    const { routing, queues } = this.#deps;
    const at = nowInSeconds();
    for (const alert of this.#alerts.open()) {
      const due = dueReminders(alert, routing.channels ?? [], at);
      if (!due) continue;
      queues.remind(alert, due.channels, at);
      this.#alerts.noteReminder(alert, due.notified);
    }
  }

  #noteDeletions(): void {
    if (this.#deletedIds.size === 0) return;
    this.#alerts.hide(({ id }) => this.#deletedIds.has(id));
    this.#deps.queues.markObsolete(({ alert }) => this.#deletedIds.has(alert.id));
    this.#deletedIds.clear();
    this.#saveSoon();
  }

  async #loadRouting(): Promise<void> {
    const { store, routing, queues } = this.#deps;
    await routing.load(store.sql);
    queues.followRouting();
    this.#forgetIdleChannels();
  }

  /** A queue that was deleted, discarded or taken over is not stuck, though nothing shows that its channel works. */
  #forgetIdleChannels(): void {
    const hasMessages = (id: unknown): boolean =>
      (this.#deps.queues.get(Number(id))?.messages.length ?? 0) > 0;
    const absent: Change['absent'] = ({ data }) => (hasMessages(data.channel_id) ? 'keep' : 'forget');
    this.#alerts.apply(this.#changes.reconcile(CHANNEL_FAMILY, [], { absent }));
  }

  async #merge(): Promise<void> {
    await this.#alertRecords.merge(this.#deps.store.sql);
    await this.#queueRecords.merge();
    this.#forgetIdleChannels();
    this.#deps.worker.wake();
    this.#saveSoon();
  }

  /** One transaction, so that the database never has an alert without its messages. */
  async #write(): Promise<void> {
    const { store, queues } = this.#deps;
    const [alerts, messages] = [this.#alerts.unstored(), queues.unstored()];
    const counts = [
      alerts.ended,
      alerts.changed,
      alerts.commits,
      messages.added,
      messages.changed,
      messages.removed,
    ];
    if (counts.every(({ length }) => length === 0)) return;
    const { ids, hasHidden } = await store.write(async (tx) => {
      await lockAlerts(tx);
      const stored = await this.#alertRecords.write(tx, alerts);
      await this.#queueRecords.write(tx, messages, stored.ids);
      return stored;
    });
    this.#alerts.markStored(alerts, ids);
    queues.markStored(messages, ids);
    if (hasHidden) this.#recorder.want('merge');
    if (messages.removed.length > 0) this.#recorder.want('take');
    this.#deps.worker.wake();
    this.#saveSoon();
  }

  #changed(): void {
    this.#recorder.want('write');
    this.#deps.worker.wake();
    this.#saveSoon();
  }

  #saveSoon(): void {
    this.#saveTimer ??= setTimeout(() => this.#save(), this.#saveDelayMs).unref();
  }

  async #saveNow(): Promise<void> {
    if (this.#saveTimer) this.#save();
    await this.#deps.local.flush();
  }

  #save(): void {
    clearTimeout(this.#saveTimer);
    this.#saveTimer = undefined;
    const startedAt = performance.now();
    this.#deps.local.set(COPY_NAME, {
      alerts: this.#alerts.copy(),
      queues: this.#deps.queues.copy(),
    } satisfies Copy);
    // However long the queues are, copying them takes a twentieth of the time at most.
    this.#saveDelayMs = Math.max(SHORTEST_SAVE_DELAY_MS, 20 * (performance.now() - startedAt));
  }
}
