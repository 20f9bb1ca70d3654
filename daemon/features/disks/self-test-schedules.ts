import type { SelfTestKind } from '../../platform/host/disks/smart-report.js';
import { MANUAL, normalizeFrequency } from '../scheduling/frequency.js';
import { Scheduler } from '../scheduling/scheduler.js';
import type { Timetable } from '../scheduling/timetable.js';
import type { ScheduleStatus, Timing } from '../scheduling/types.js';
import { nowInSeconds } from '../scheduling/zone.js';

export const SELF_TEST_KINDS = ['short', 'long'] as const;

export interface SelfTestSchedule {
  readonly kind: SelfTestKind;
  definition: Timing;
  status: ScheduleStatus;
}

function unscheduled(kind: SelfTestKind): SelfTestSchedule {
  return {
    kind,
    definition: { frequency: MANUAL, enabled: true },
    status: { state: 'idle', next_run: null, last_run: null, last_success: null, scheduled_since: 0 },
  };
}

/** When the disks of this host get their short and their long self-test. */
export class SelfTestSchedules {
  readonly scheduler: Scheduler<SelfTestSchedule>;
  readonly #schedules = { short: unscheduled('short'), long: unscheduled('long') };
  readonly #timetable: Timetable;
  readonly #save: () => void;

  constructor(
    timetable: Timetable,
    queue: (kind: SelfTestKind) => void,
    save: (all: SelfTestSchedule[]) => void,
  ) {
    this.#timetable = timetable;
    this.#save = () => save(structuredClone(this.all()));
    this.scheduler = new Scheduler<SelfTestSchedule>(
      {
        username: 'deckhand',
        all: () => this.all(),
        nameOf: ({ kind }) => `${kind} self-tests`,
        setStatus: (schedule, changes) => {
          schedule.status = { ...schedule.status, ...changes };
          return Promise.resolve(this.#save());
        },
        run({ kind }) {
          queue(kind);
          return Promise.resolve({ state: 'idle', last_success: nowInSeconds() });
        },
      },
      timetable,
    );
  }

  all(): SelfTestSchedule[] {
    return Object.values(this.#schedules);
  }

  get(kind: SelfTestKind): SelfTestSchedule {
    return this.#schedules[kind];
  }

  async adopt(stored: readonly SelfTestSchedule[]): Promise<void> {
    for (const { definition } of stored) await this.#timetable.learn(definition.frequency);
    for (const { kind, definition, status } of stored)
      Object.assign(this.#schedules[kind], { definition, status: { ...status, state: 'idle' } });
    this.#save();
    this.scheduler.wake();
  }

  /** `manual` turns it off. */
  async set(kind: SelfTestKind, frequency: string): Promise<void> {
    const definition = { frequency: normalizeFrequency(frequency), enabled: true };
    await this.#timetable.learn(definition.frequency);
    const [schedule, now] = [this.#schedules[kind], nowInSeconds()];
    schedule.definition = definition;
    schedule.status = {
      ...schedule.status,
      next_run: this.#timetable.next(definition, now),
      scheduled_since: now,
    };
    this.#save();
    this.scheduler.wake();
  }
}
