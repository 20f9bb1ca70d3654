import type { PreserverEvent } from './event.js';
import type { LogLine } from './lines.js';
import { ProgressReader, type RunningReplication } from './progress.js';

const POLL_MS = 500;

/** Which replication runs after these lines. All share one progress file, so only the latest can be followed. */
export function runningAfter(
  lines: readonly LogLine[],
  before: RunningReplication | undefined,
): RunningReplication | undefined {
  let running = before;
  for (const { event, progressFile, endsReplication } of lines) {
    if (progressFile !== undefined) running = { dataset: event.dataset, progressFile };
    else if (endsReplication && event.dataset === running?.dataset) running = undefined;
  }
  return running;
}

/** Reports the progress of one replication, until the returned function is called. */
export function watchReplication(
  replication: RunningReplication,
  report: (event: PreserverEvent) => void,
): () => void {
  const reader = new ProgressReader(replication);
  let isStopped = false;
  let reading: Promise<void> | undefined;

  const poll = async (): Promise<void> => {
    // Progress is a courtesy: the log says how the replication ended.
    const event = await reader.read().catch(() => undefined);
    if (event && !isStopped) report(event);
    reading = undefined;
  };
  const timer = setInterval(() => void (reading ??= poll()), POLL_MS);

  return () => {
    isStopped = true;
    clearInterval(timer);
    void Promise.resolve(reading).then(() => reader.close());
  };
}
