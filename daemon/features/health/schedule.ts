import { schedule } from 'node-cron';

/** Lets node-cron go first on a clock that runs evenly. */
const GRACE_MS = 2000;

/** Readings are most of what an idle daemon costs, so what seldom changes is read less often. */
const POLLS_PER_SLOW_READING = 6;

/** The age at which a slow reading is due, half a poll early so that jitter does not put it off. */
export function slowPeriodMs(settings: { readonly STATE_POLL_SECONDS: number }): number {
  return (POLLS_PER_SLOW_READING - 0.5) * settings.STATE_POLL_SECONDS * 1000;
}

/**
 * Calls `poll` every `periodSeconds`, until the returned function is called.
 * Each poll is a cron task for one instant. A repeating pattern cannot say "every 45 s", and after
 * the clock is set forward node-cron would walk through every missed slot on the event loop.
 */
export function schedulePolls(periodSeconds: number, poll: () => void): () => void {
  const periodMs = periodSeconds * 1000;
  let cancel: () => void;

  const planNext = (): void => {
    const due = new Date((Math.floor(Date.now() / periodMs) + 1) * periodMs);
    const fire = (): void => {
      cancel();
      planNext();
      poll();
    };
    const task = schedule(patternOf(due), fire, { timezone: 'UTC', suppressMissedWarning: true });
    // For an instant that is missed, or that moves away because the clock is set back.
    const fallback = setTimeout(fire, periodMs + GRACE_MS);
    cancel = () => {
      clearTimeout(fallback);
      void task.destroy();
    };
  };

  planNext();
  return () => cancel();
}

function patternOf(due: Date): string {
  const time = `${due.getUTCSeconds()} ${due.getUTCMinutes()} ${due.getUTCHours()}`;
  return `${time} ${due.getUTCDate()} ${due.getUTCMonth() + 1} *`;
}
