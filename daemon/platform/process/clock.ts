import type { Logger } from 'pino';

const DAY_MS = 86_400_000;
const CHECK_INTERVAL_MS = 5000;
const SAVE_INTERVAL_MS = 600_000;
/** Listeners hear of a step of this size. */
const JUMP_MS = 60_000;
/** After a step or a time switched off of more than this, ages cannot be trusted. */
const LARGE_JUMP_MS = DAY_MS;
/** How long the daemon must then run before it believes the clock. */
const HOLD_MS = 7 * DAY_MS;

/** What one run hands to the next. Times are milliseconds since 1970. */
export interface ClockRecord {
  readonly seenAt: number;
  /** Ages are measured from `at` for `leftMs` more of running time. */
  readonly hold?: { readonly at: number; readonly leftMs: number } | undefined;
}

export interface TimeSource {
  wall(): number;
  monotonic(): number;
}

const SYSTEM_TIME: TimeSource = { wall: () => Date.now(), monotonic: () => performance.now() };

/** Notices when the host's clock jumps, by comparing it with the monotonic one and with the last run's. */
export class Clock {
  readonly #save: (record: ClockRecord) => void;
  readonly #log: Logger;
  readonly #time: TimeSource;
  readonly #listeners: ((seconds: number) => void)[] = [];
  readonly #timer = setInterval(() => this.#check(), CHECK_INTERVAL_MS).unref();
  #last: { readonly wall: number; readonly monotonic: number };
  #hold: ClockRecord['hold'];
  #savedAt = -Infinity;

  constructor(
    earlier: ClockRecord | undefined,
    save: (record: ClockRecord) => void,
    log: Logger,
    time = SYSTEM_TIME,
  ) {
    this.#save = save;
    this.#log = log;
    this.#time = time;
    this.#last = { wall: time.wall(), monotonic: time.monotonic() };
    this.#hold = earlier?.hold;
    if (earlier !== undefined) this.#holdIfLarge(earlier.seenAt, this.#last.wall);
    this.#check();
  }

  /** What is older than this may be deleted for its age. It stands still for a week after a large jump. */
  pruneBefore(days: number): Date {
    this.#check();
    return new Date(Math.min(this.#last.wall, this.#hold?.at ?? Infinity) - days * DAY_MS);
  }

  /** False for a week after a large jump. */
  get isSteady(): boolean {
    this.#check();
    return this.#hold === undefined;
  }

  /** Called after a step while the daemon runs, with its size: negative for a step back. */
  onJump(listener: (seconds: number) => void): void {
    this.#listeners.push(listener);
  }

  stop(): void {
    clearInterval(this.#timer);
    this.#savedAt = -Infinity;
    this.#check();
  }

  #check(): void {
    const now = { wall: this.#time.wall(), monotonic: this.#time.monotonic() };
    const elapsed = now.monotonic - this.#last.monotonic;
    const expected = this.#last.wall + elapsed;
    this.#last = now;
    const hold = this.#hold;
    this.#hold = hold && hold.leftMs > elapsed ? { at: hold.at, leftMs: hold.leftMs - elapsed } : undefined;

    const isJump = Math.abs(now.wall - expected) > JUMP_MS;
    if (isJump) this.#holdIfLarge(expected, now.wall);
    if (isJump || now.monotonic - this.#savedAt > SAVE_INTERVAL_MS) {
      this.#savedAt = now.monotonic;
      this.#save({ seenAt: now.wall, hold: this.#hold });
    }
    if (!isJump) return;
    const seconds = Math.round((now.wall - expected) / 1000);
    this.#log.warn({ seconds }, `The clock jumped ${seconds > 0 ? 'ahead' : 'back'}`);
    // Not from within a caller of pruneBefore, which may be in the middle of its own work.
    for (const listener of this.#listeners) setImmediate(listener, seconds);
  }

  /** The earlier of the two, since what was stamped by a clock that ran behind looks old once it is put right. */
  #holdIfLarge(before: number, after: number): void {
    if (Math.abs(after - before) <= LARGE_JUMP_MS) return;
    this.#hold = { at: Math.min(before, after, this.#hold?.at ?? Infinity), leftMs: HOLD_MS };
    const [from, to] = [before, after].map((time) => new Date(time).toISOString());
    this.#log.info(`The clock went from ${from} to ${to}; for a week, nothing more is deleted for its age`);
  }
}
