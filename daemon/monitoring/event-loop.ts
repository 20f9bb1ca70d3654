import { type IntervalHistogram, monitorEventLoopDelay } from 'node:perf_hooks';

/** Each sample wakes the process, which an idle daemon should rarely do. */
const RESOLUTION_MS = 100;

/** Measures how late timers fire. It starts at the first reading, so a host that nobody scrapes pays nothing. */
export class EventLoopDelay {
  private histogram: IntervalHistogram | undefined;

  /** Seconds of delay since the last call. */
  read(): { median: number; p99: number; max: number } {
    const histogram = (this.histogram ??= monitorEventLoopDelay({ resolution: RESOLUTION_MS }));
    // The histogram holds whole intervals in nanoseconds.
    const delay = (interval: number): number => Math.max(0, interval / 1e6 - RESOLUTION_MS) / 1000;
    const reading = {
      median: delay(histogram.percentile(50)),
      p99: delay(histogram.percentile(99)),
      max: delay(histogram.max),
    };
    histogram.reset();
    histogram.enable();
    return reading;
  }
}
