import type { OperatorLog } from '../../platform/log/operator-log.js';
import { RefusalLimit } from './refusal-limit.js';
import { type NewRow, toRow } from './rows.js';
import type { AuditDraft, AuditRecorder, LogLine } from './types.js';
import { type QueueDeps, WriteQueue } from './write-queue.js';

const OF_THE_TRAIL = { kind: 'change', actor: undefined, address: '', action: 'audit' } as const;

/** Who and what come first, since syslog cuts a long line short. */
export function lineOf(row: NewRow): LogLine {
  const { username: user, key, address, host, action, object, outcome, reason } = row;
  const fields = { user, key, address, host, action, object, outcome, reason, old: row.old, new: row.new };
  return {
    message: `Audit: ${row.summary}`,
    fields: Object.fromEntries(Object.entries(fields).filter(([, value]) => value !== null)),
  };
}

/** Writes each entry to the log at once, and to the database when it can. */
export class AuditTrail implements AuditRecorder {
  readonly #operatorLog: OperatorLog;
  readonly #queue: WriteQueue;
  readonly #limit = new RefusalLimit((count, byAddress) =>
    this.#write({
      ...OF_THE_TRAIL,
      summary: `${count} more requests without a login were refused within a minute`,
      outcome: 'refused',
      new: byAddress,
    }),
  );

  constructor(deps: QueueDeps, operatorLog: OperatorLog) {
    this.#operatorLog = operatorLog;
    this.#queue = new WriteQueue(deps, (count) =>
      this.#write({
        ...OF_THE_TRAIL,
        summary: `${count} entries are only in the log, since the database did not take them in time`,
        outcome: 'failed',
      }),
    );
  }

  start(): Promise<void> {
    return this.#queue.start();
  }

  record(draft: AuditDraft, line?: LogLine): void {
    if (draft.actor?.credential !== undefined || this.#limit.admits(draft.address)) this.#write(draft, line);
  }

  /** For a reader, who expects to see what they have just done. */
  flush(): Promise<void> {
    return this.#queue.flush();
  }

  async stop(): Promise<void> {
    this.#limit.endMinute();
    await this.#queue.stop();
  }

  #write(draft: AuditDraft, line?: LogLine): void {
    const row = toRow(draft);
    const { message, fields } = line ?? lineOf(row);
    this.#operatorLog.write(row.outcome === 'succeeded' ? 'info' : 'warn', message, fields);
    this.#queue.add(row);
  }
}
