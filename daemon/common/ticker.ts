const TICK_MS = 1000;

interface Entry {
  readonly seconds: number;
  readonly run: () => void;
}

const entries = new Set<Entry>();
let timer: NodeJS.Timeout | undefined;
let ticks = 0;

function tick(): void {
  ticks++;
  for (const { seconds, run } of entries) if (ticks % seconds === 0) run();
}

/**
 * Calls `run` every so many whole seconds, the first time perhaps sooner, until the returned function is called.
 * All callers share one timer, since waking up costs an idle process more than a quick check does. It does not
 * keep the process alive.
 */
export function everySeconds(seconds: number, run: () => void): () => void {
  const entry = { seconds, run };
  entries.add(entry);
  timer ??= setInterval(tick, TICK_MS).unref();
  return () => {
    entries.delete(entry);
    if (entries.size > 0) return;
    clearInterval(timer);
    timer = undefined;
  };
}
