import { type IntervalHistogram, monitorEventLoopDelay } from 'node:perf_hooks';
import { setTimeout as delay } from 'node:timers/promises';

/** Each sample wakes the process, which an idle daemon should rarely do. */
const RESOLUTION_MS = 100;
const WINDOW_MS = 60_000;

/** In seconds. */
export interface Delays {
  readonly median: number;
  readonly p99: number;
  readonly max: number;
}

/** Measures how late timers fire. It starts at the first reading, so a host that nobody scrapes pays nothing. */
export class EventLoopDelay {
  #histogram: IntervalHistogram | undefined;
  #windowStartMs = 0;
  #before: Delays = { median: 0, p99: 0, max: 0 };

  /** The worse of the open window and the one before, so that every scraper sees every stall. */
  async read(): Promise<Delays> {
    const histogram = (this.#histogram ??= this.#start());
    while (histogram.count === 0 && this.#windowStartMs === 0) await delay(RESOLUTION_MS);
    // The histogram holds whole intervals in nanoseconds.
    const late = (interval: number): number => Math.max(0, interval - RESOLUTION_MS * 1e6) / 1e9;
    const open = {
      median: late(histogram.percentile(50)),
      p99: late(histogram.percentile(99)),
      max: late(histogram.max),
    };
    const worse = (key: keyof Delays): number => Math.max(open[key], this.#before[key]);
    const delays = { median: worse('median'), p99: worse('p99'), max: worse('max') };

    this.#windowStartMs ||= performance.now();
    if (performance.now() - this.#windowStartMs >= WINDOW_MS) {
      this.#windowStartMs = performance.now();
      this.#before = open;
      histogram.reset();
    }
    return delays;
  }

  #start(): IntervalHistogram {
    const histogram = monitorEventLoopDelay({ resolution: RESOLUTION_MS });
    histogram.enable();
    return histogram;
  }
}
