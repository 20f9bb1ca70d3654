import { randomUUID } from 'node:crypto';
import type { JobEvent } from '../../../features/jobs/types.js';
import { UPDATE_KIND } from '../../../features/packages/kinds.js';
import type { EventFormat } from '../../../platform/store/journal/subscription.js';
import { renderEvent } from '../dialects.js';
import type { Topics } from '../topics.js';

const LOG_FIELDS = ['update_log', 'pkg_log'];

/** The events for one socket of the graphical client: the stock dialect, but for two things that it would misread. */
export function graphicalFormat(topics: Topics): EventFormat {
  /** How much of each active job's log it has been sent. */
  const sentUpTo = new Map<number, number>();

  /** It appends each event's output to its log, and the event at a command's end repeats what went out live. */
  function newOutput({ job, outputs }: JobEvent): string {
    const sent = sentUpTo.get(job.id) ?? 0;
    if (job.state === 'finished') sentUpTo.delete(job.id);
    else sentUpTo.set(job.id, Math.max(sent, outputs.at(-1)?.end ?? 0));
    const unsent = outputs.filter(({ end }) => end > sent);
    return unsent.map(({ text, start }) => Buffer.from(text).subarray(Math.max(sent - start, 0))).join('');
  }

  return {
    key: `graphical ${randomUUID()}`,
    render(event) {
      if (event.topic !== 'dispatcher') return topics.formats.stock.render(event);
      const data = event.data as JobEvent;
      const args: Record<string, unknown> = { ...topics.args('dispatcher', data, 'stock'), seq: event.seq };
      for (const field of LOG_FIELDS) if (field in args) args[field] = newOutput(data);
      // At the end of a job with an update's name, the tray asks for a reboot, even after a failure.
      if (data.job.kind === UPDATE_KIND && data.job.state === 'finished') delete args.process_details;
      return renderEvent('dispatcher', args, 'stock');
    },
  };
}
