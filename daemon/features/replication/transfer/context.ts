import type { Ends } from './ends.js';
import type { Findings, Order } from './order.js';
import type { Meter } from './pump.js';

/** What every step of a transfer works with. */
export interface Context {
  readonly order: Order;
  readonly ends: Ends;
  readonly meter: Meter;
  /** For the job's log. */
  log(line: string): void;
  /** For the log and the task's events: something that was changed, or could not be. */
  readonly note: (line: string) => void;
  /** Resolves once the daemon can read it, even if this process is then killed. */
  report(findings: Findings): Promise<void>;
  /** A stream sets out. */
  onStream(snapshot: string): void;
  /** `estimate` is called only if the run lasts long enough to show its progress. */
  onPlanned(estimate: () => Promise<number>): void;
}
