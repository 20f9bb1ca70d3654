import type { HostState } from '../../platform/store/host-state.js';
import type { Store } from '../../platform/store/store.js';
import { MANUAL, normalizeFrequency } from '../scheduling/frequency.js';
import { Scheduler } from '../scheduling/scheduler.js';
import type { Timetable } from '../scheduling/timetable.js';
import type { Scheduled, ScheduleStatus } from '../scheduling/types.js';
import { nowInSeconds } from '../scheduling/zone.js';

const STATE_KEY = 'updates.settings';
export const SCHEDULE_USERNAME = 'deckhand';
export const MAX_KEPT = 100;

/** Stored and served as they are, hence the snake_case. */
export interface UpdateChoices {
  readonly check_frequency: string;
  /** Whether to save a root on ZFS before an update. */
  readonly snapshot: boolean;
  /** How many of those boot environments or snapshots stay. */
  readonly keep: number;
}

interface Stored {
  readonly choices: UpdateChoices;
  readonly status: ScheduleStatus;
}

export interface UpdateSettingsDeps {
  readonly store: Store;
  readonly hostState: HostState;
  readonly timetable: Timetable;
}

/** This host's choices about updates, and the schedule of its checks. */
export class UpdateSettings {
  readonly #deps: UpdateSettingsDeps;
  #stored: Stored = {
    choices: { check_frequency: MANUAL, snapshot: true, keep: 5 },
    status: { state: 'idle', next_run: null, last_run: null, last_success: null, scheduled_since: 0 },
  };
  #scheduler: Scheduler<Scheduled> | undefined;
  #writing: Promise<unknown> = Promise.resolve();

  constructor(deps: UpdateSettingsDeps) {
    this.#deps = deps;
  }

  get choices(): UpdateChoices {
    return this.#stored.choices;
  }

  get isScheduled(): boolean {
    return this.choices.check_frequency !== MANUAL;
  }

  get nextCheck(): number | null {
    return this.#stored.status.next_run;
  }

  async load(): Promise<void> {
    const stored = await this.#deps.hostState.get<Stored>(STATE_KEY);
    if (stored === undefined) return;
    await this.#deps.timetable.learn(stored.choices.check_frequency);
    this.#stored = { ...stored, status: { ...stored.status, state: 'idle' } };
    this.#scheduler?.wake();
  }

  /** `check` never rejects. */
  startSchedule(check: () => Promise<void>): void {
    const current = (): Stored => this.#stored;
    const task: Scheduled = {
      get definition() {
        return { frequency: current().choices.check_frequency, enabled: true };
      },
      get status() {
        return current().status;
      },
    };
    this.#scheduler = new Scheduler<Scheduled>(
      {
        username: SCHEDULE_USERNAME,
        // Without a schedule there is nothing to wake for.
        all: () => (this.isScheduled ? [task] : []),
        nameOf: () => 'the check for updates',
        setStatus: async (_task, changes) => {
          this.#stored = { ...this.#stored, status: { ...this.#stored.status, ...changes } };
          // A time that is not saved costs one more check after a restart.
          await this.#inTurn(() => this.#save(this.#stored)).catch(() => undefined);
        },
        run: async () => {
          await this.#deps.store.whenUp();
          await check();
          return { state: 'idle', last_success: nowInSeconds() };
        },
      },
      this.#deps.timetable,
    );
    this.#scheduler.start();
  }

  stopSchedule(): void {
    this.#scheduler?.stop();
  }

  /** After a change of time zone. */
  async reschedule(): Promise<void> {
    await this.#scheduler?.reschedule();
  }

  change(changes: Partial<UpdateChoices>): Promise<void> {
    return this.#inTurn(async () => {
      const { timetable } = this.#deps;
      const old = this.choices;
      const frequency = normalizeFrequency(changes.check_frequency ?? old.check_frequency);
      await timetable.learn(frequency);
      const choices = {
        check_frequency: frequency,
        snapshot: changes.snapshot ?? old.snapshot,
        keep: changes.keep ?? old.keep,
      };
      const now = nowInSeconds();
      const times = frequency !== old.check_frequency && {
        next_run: timetable.next({ frequency, enabled: true }, now),
        scheduled_since: now,
      };
      await this.#save({ choices, status: { ...this.#stored.status, ...times } });
      this.#stored = { choices, status: { ...this.#stored.status, ...times } };
      this.#scheduler?.wake();
    });
  }

  #inTurn(work: () => Promise<void>): Promise<void> {
    const done = this.#writing.then(work);
    this.#writing = done.catch(() => undefined);
    return done;
  }

  async #save(stored: Stored): Promise<void> {
    const { store, hostState } = this.#deps;
    await store.write((tx) => hostState.set(tx, STATE_KEY, stored));
  }
}
