import { createHash } from 'node:crypto';
import { alertKey } from '../alerts/keys.js';
import type { Alerts, BuiltInAlert } from '../alerts/types.js';
import { moment } from '../../common/local-time.js';
import { phrase, quote } from '../../common/phrase.js';
import type { JobHooks } from './job-hooks.js';
import { exitCodeOf } from './model.js';
import type { Job, JobKind } from './types.js';

export const RETRY_ACTION = '__retry_job';

/** Nothing else would clear the alert of a command that is never run again. */
const TTL_SECONDS = 7 * 24 * 3600;
const SHOWN_CHARACTERS = 1000;

/** By the commands, not by the name: most clients make up a new name for each run. */
function keyOf({ commands }: Job): string {
  const digest = createHash('sha256').update(JSON.stringify(commands)).digest('hex');
  return alertKey('FailedJobAlert', { commands: digest.slice(0, 16) });
}

function alertFor(job: Job, output: string): BuiltInAlert {
  const name = quote(job.processId);
  const when = moment(new Date(job.finishedAt ?? job.createdAt));
  const code = exitCodeOf(job);
  const command = job.commands[Math.max(0, job.steps.length - 1)] ?? '';
  const outputEnd = output.slice(-SHOWN_CHARACTERS).replace(/[\0\p{Surrogate}]/gu, '');
  const failed = job.outcome === 'failed';
  return {
    key: keyOf(job),
    severity: 'WARNING',
    message: failed ? phrase`The job ${name} failed` : phrase`The job ${name} was interrupted`,
    details: [
      failed
        ? phrase`It was started by ${job.username}. This command ended with the exit code ${code ?? '?'} at ${when}:`
        : phrase`It was started by ${job.username}. This command may have done only part of its work:`,
      { preformatted: command },
      ...(outputEnd.trim() === '' ? [] : [phrase`Its output ended with:`, { preformatted: outputEnd }]),
    ],
    actions: [{ label: phrase`Run again`, action: RETRY_ACTION }],
    data: { job_id: job.id, process_id: job.processId },
    cause: String(job.id),
    ttlSeconds: TTL_SECONDS,
  };
}

/** Raises an alert when a job fails or is interrupted, and clears it when the same commands succeed. */
export function failureAlerts(alerts: Alerts, hooks: JobHooks): JobKind {
  return {
    async onFinish(tx, job, output) {
      if (hooks.of(job).alertOnFailure === false || job.outcome === 'killed') return;
      if (job.outcome === 'succeeded') await alerts.within(tx).clear(keyOf(job));
      else await alerts.within(tx).raise(alertFor(job, output));
    },
  };
}
