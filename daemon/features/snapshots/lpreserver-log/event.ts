import type { EventDraft } from '../../../platform/store/journal/types.js';

const PRIORITIES = { progress: 0, routine: 1, warning: 4, failure: 7 } as const;

export type PreserverOutcome = keyof typeof PRIORITIES;

/** The `data` of a `life-preserver` event, whether it tells of our own work or of a line in lpreserver's log. */
export interface PreserverEvent {
  readonly class: 'snapshot' | 'replication' | 'scrub';
  readonly outcome: PreserverOutcome;
  readonly message: string;
  /** The pool, for a scrub. Empty where a log line names none. */
  readonly dataset: string;
  /** Where a replication goes, when that is known. */
  readonly target?: string;
  /** Bytes of a replication so far. `total` is an estimate, which `sent` may pass; 0 when there is none. */
  readonly progress?: { readonly sent: number; readonly total: number };
}

/** Hand it to `batcher.announce`, or to `events.sendLive` when it is progress. */
export function preserverDraft(event: PreserverEvent): EventDraft {
  return { topic: 'life-preserver', data: event };
}

export function preserverPriority(event: PreserverEvent): number {
  return PRIORITIES[event.outcome];
}
