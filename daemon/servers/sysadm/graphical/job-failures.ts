import type { JobEvent } from '../../../features/jobs/types.js';
import type { Hub } from '../../../platform/store/journal/hub.js';

const MAX_LINES = 3;
const MAX_CHARACTERS = 300;

/** Undefined if it succeeded, or was stopped on request. */
function describeFailure({ job, outputs }: JobEvent): string | undefined {
  if (job.outcome === 'succeeded' || job.outcome === 'killed') return undefined;
  const lines = (outputs.at(-1)?.text ?? '').trim().split(/\s*[\r\n]\s*/);
  const ending = lines.slice(-MAX_LINES).join(' ').slice(-MAX_CHARACTERS);
  const how = job.outcome === 'failed' ? '' : ` (${job.outcome?.replace('_', ' ')})`;
  return `Job ${job.id}${how}: ${ending || 'no output'}`;
}

/** The graphical client shows a job that has failed as finished, so whoever started it must be told. */
export class JobFailures {
  readonly #events: Pick<Hub, 'listen'>;
  #watched: Map<string, (text: string) => void> | undefined;

  constructor(events: Pick<Hub, 'listen'>) {
    this.#events = events;
  }

  /** Calls `onFailure` before any subscriber hears that the job has finished. */
  watch(processId: string, onFailure: (text: string) => void): void {
    this.#watched ??= this.#listen();
    this.#watched.set(processId, onFailure);
  }

  #listen(): Map<string, (text: string) => void> {
    const watched = new Map<string, (text: string) => void>();
    this.#events.listen('dispatcher', (event) => {
      // Reading an event's data parses it.
      if (watched.size === 0) return;
      const data = event.data as JobEvent;
      const onFailure = watched.get(data.job.processId);
      if (onFailure === undefined || data.job.state !== 'finished') return;
      watched.delete(data.job.processId);
      const text = describeFailure(data);
      if (text !== undefined) onFailure(text);
    });
    return watched;
  }
}
