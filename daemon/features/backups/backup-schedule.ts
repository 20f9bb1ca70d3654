import type { Logger } from 'pino';
import { errorMessage, Refusal, SetupError } from '../../common/errors.js';
import { phrase } from '../../common/phrase.js';
import type { Settings } from '../../platform/config/schema.js';
import { backupDir, type KeptBackup, listBackups } from '../../platform/store/backup/catalog.js';
import { isDamage, withRestoreAdvice } from '../../platform/store/backup/recovery/advice.js';
import { saveBackup } from '../../platform/store/backup/save.js';
import type { Store } from '../../platform/store/store.js';
import type { Alerts } from '../alerts/types.js';
import { Scheduler } from '../scheduling/scheduler.js';
import type { Timetable } from '../scheduling/timetable.js';
import type { Scheduled, ScheduleStatus } from '../scheduling/types.js';
import { nowInSeconds, SECOND } from '../scheduling/zone.js';
import { BACKUP_FAILED, backupFailedAlert } from './alerts.js';

const RETRY_SECONDS = 3600;

export interface BackupStatus {
  readonly folder: string;
  readonly frequency: string;
  readonly nextRun: number | null;
  /** The newest that the schedule or an admin took. */
  readonly last: KeptBackup | undefined;
  /** Why the latest try failed. */
  readonly failure: string | undefined;
  readonly isOverdue: boolean;
}

export interface BackupScheduleDeps {
  readonly settings: Settings;
  readonly store: Store;
  readonly alerts: Alerts;
  readonly timetable: Timetable;
  readonly log: Logger;
}

/** Refuses a BACKUP_FREQUENCY that is none. */
export async function learnBackupFrequency(timetable: Timetable, frequency: string): Promise<void> {
  await timetable.learn(frequency).catch((cause: unknown) => {
    throw new SetupError(`BACKUP_FREQUENCY: ${errorMessage(cause)}`, { cause });
  });
}

/** Backs up the daemon's own data by the clock. The files are its only record, so it needs no table. */
export class BackupSchedule {
  readonly #deps: BackupScheduleDeps;
  readonly #task: { readonly definition: Scheduled['definition']; status: ScheduleStatus };
  readonly #scheduler: Scheduler<Scheduled>;
  readonly #stopping = new AbortController();
  #running: Promise<KeptBackup> | undefined;
  #last: KeptBackup | undefined;
  #failure: string | undefined;

  constructor(deps: BackupScheduleDeps) {
    this.#deps = deps;
    this.#task = {
      definition: { frequency: deps.settings.BACKUP_FREQUENCY, enabled: true },
      status: {
        state: 'idle',
        next_run: null,
        last_run: null,
        last_success: null,
        scheduled_since: nowInSeconds(),
      },
    };
    const task = this.#task;
    this.#scheduler = new Scheduler<Scheduled>(
      {
        username: 'deckhand',
        all: () => [task],
        nameOf: () => 'backup',
        setStatus: (_task, changes) => Promise.resolve(void (task.status = { ...task.status, ...changes })),
        run: () => this.#runScheduled(),
      },
      deps.timetable,
    );
  }

  /** A run that was missed, or the very first, is due at once. */
  async start(): Promise<void> {
    const last = (await this.list()).find(({ reason }) => reason === 'scheduled');
    const lastRun = last === undefined ? null : Math.floor(last.created.getTime() / SECOND);
    const next = this.#deps.timetable.next(this.#task.definition, lastRun ?? 0);
    if (next === null) await this.#deps.alerts.forget(BACKUP_FAILED);
    const nextRun = next === null ? null : Math.max(next, nowInSeconds());
    this.#task.status = { ...this.#task.status, last_run: lastRun, last_success: lastRun, next_run: nextRun };
    if (!this.#stopping.signal.aborted) this.#scheduler.start();
  }

  stop(): void {
    this.#scheduler.stop();
    this.#stopping.abort(
      new Refusal('unavailable', phrase`The backup was given up, since the daemon is stopping`),
    );
  }

  /** After a change of time zone. */
  reschedule(): Promise<void> {
    return this.#scheduler.reschedule(() => this.#failure !== undefined);
  }

  /** Reads no disk. */
  get status(): BackupStatus {
    const { definition, status } = this.#task;
    const since = this.#last === undefined ? status.scheduled_since : this.#last.created.getTime() / SECOND;
    return {
      folder: backupDir(this.#deps.settings),
      frequency: definition.frequency,
      nextRun: status.next_run,
      last: this.#last,
      failure: this.#failure,
      isOverdue: this.#deps.timetable.deadline(definition.frequency, since) < nowInSeconds(),
    };
  }

  /** The newest first. */
  async list(): Promise<KeptBackup[]> {
    const { backups } = await listBackups(this.#deps.settings);
    this.#last = backups.find(({ reason }) => reason === 'scheduled' || reason === 'manual');
    return backups;
  }

  async takeNow(): Promise<KeptBackup> {
    if (this.#running !== undefined) throw new Refusal('conflict', phrase`A backup is being taken already`);
    return this.#take('manual');
  }

  async #runScheduled(): Promise<Partial<ScheduleStatus>> {
    for (;;) {
      await this.#deps.store.whenUp();
      while (this.#running !== undefined) await this.#running.catch(() => undefined);
      try {
        await this.#take('scheduled');
        return { state: 'idle', last_success: nowInSeconds() };
      } catch {
        if (!this.#deps.store.isUp && !this.#stopping.signal.aborted) continue;
        const retryAt = nowInSeconds() + RETRY_SECONDS;
        return { state: 'idle', next_run: Math.min(this.#task.status.next_run ?? retryAt, retryAt) };
      }
    }
  }

  async #take(reason: 'scheduled' | 'manual'): Promise<KeptBackup> {
    const { store, settings, alerts, log } = this.#deps;
    try {
      this.#running = saveBackup(store.sql, settings, { reason, signal: this.#stopping.signal });
      const backup = await this.#running.finally(() => (this.#running = undefined));
      [this.#last, this.#failure] = [backup, undefined];
      log.info({ file: backup.path, bytes: backup.bytes }, 'Saved a backup');
      await alerts.clear(BACKUP_FAILED);
      return backup;
    } catch (error) {
      // A database that is down has an alert of its own.
      if (this.#stopping.signal.aborted || !store.isUp) throw error;
      const failure = errorMessage(
        settings.DATABASE_URL === '' ? await withRestoreAdvice(error, settings) : error,
      );
      this.#failure = failure;
      await alerts.raise(backupFailedAlert(failure, isDamage(error)));
      throw new Refusal('failedDependency', phrase`The backup failed: ${failure}`, { cause: error });
    }
  }
}
