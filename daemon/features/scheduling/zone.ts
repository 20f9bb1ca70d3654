export const SECOND = 1000;
export const HOUR = 3600 * SECOND;
export const DAY = 24 * HOUR;

export function nowInSeconds(): number {
  return Math.floor(Date.now() / SECOND);
}

/** A zone's clocks. A "wall" time is what they show, counted in milliseconds as if it were UTC. */
export class Zone {
  readonly #clock: Intl.DateTimeFormat;
  readonly #midnightOffsets = new Map<number, number>();
  static #latest: Zone | undefined;

  private constructor(readonly name: string) {
    // Swedish writes dates and times as ISO 8601 does.
    this.#clock = new Intl.DateTimeFormat('sv-SE', {
      timeZone: name,
      dateStyle: 'short',
      timeStyle: 'medium',
    });
  }

  static named(name: string): Zone {
    if (Zone.#latest?.name !== name) Zone.#latest = new Zone(name);
    return Zone.#latest;
  }

  /** Asking Intl is slow, so only days on which the clocks change ask it more than once. */
  offsetAt(instant: number): number {
    const midnight = Math.floor(instant / DAY) * DAY;
    const offset = this.#offsetAtMidnight(midnight);
    return offset === this.#offsetAtMidnight(midnight + DAY) ? offset : this.#measure(instant);
  }

  wallAt(instant: number): number {
    return instant + this.offsetAt(instant);
  }

  /** The first instant at which the clocks show this time, or have jumped past it. */
  firstReaching(wall: number): number {
    const [early, late] = [wall - this.offsetAt(wall - DAY), wall - this.offsetAt(wall + DAY)];
    if (this.wallAt(early) === wall) return early;
    return this.wallAt(late) === wall ? late : this.changeBetween(late, early);
  }

  /** The second at which the offset stops being that of `from`. It must differ at `to`. */
  changeBetween(from: number, to: number): number {
    const offset = this.offsetAt(from);
    let [before, after] = [Math.floor(from / SECOND), Math.ceil(to / SECOND)];
    while (after - before > 1) {
      const middle = Math.floor((before + after) / 2);
      if (this.offsetAt(middle * SECOND) === offset) before = middle;
      else after = middle;
    }
    return after * SECOND;
  }

  #offsetAtMidnight(midnight: number): number {
    const offset = this.#midnightOffsets.get(midnight) ?? this.#measure(midnight);
    this.#midnightOffsets.set(midnight, offset);
    return offset;
  }

  #measure(instant: number): number {
    const whole = Math.floor(instant / SECOND) * SECOND;
    return Date.parse(`${this.#clock.format(whole).replace(' ', 'T')}Z`) - whole;
  }
}
