import { createHash } from 'node:crypto';
import { moment } from '../../common/local-time.js';
import { type Phrase, phrase, quote } from '../../common/phrase.js';
import type { Transaction } from '../../platform/store/store.js';
import { alertKey } from '../alerts/keys.js';
import type { Alerts, BuiltInAlert, Paragraph } from '../alerts/types.js';
import type { JobHooks } from './job-hooks.js';
import { exitCodeOf, mayHaveLeftProcesses } from './model.js';
import type { Job, JobKind } from './types.js';

export const RETRY_ACTION = '__retry_job';

const FAMILY = 'FailedJobAlert';
/** Nothing else would clear the alert of a command that is never run again. */
const TTL_SECONDS = 7 * 24 * 3600;
const SHOWN_CHARACTERS = 1000;

/** By the commands, not by the name: most clients make up a new name for each run. */
function keyOf(commands: readonly string[]): string {
  const digest = createHash('sha256').update(JSON.stringify(commands)).digest('hex');
  return alertKey(FAMILY, { commands: digest.slice(0, 16) });
}

/** A name that keeps failing keeps the alert of its first failure, though its arguments may hold a date. */
async function commandsOfFirstFailure({ sql }: Transaction, job: Job): Promise<readonly string[]> {
  const sameName = sql`process_id = ${job.processId} and machine_id = ${job.machineId}`;
  const [first] = await sql<{ commands: string[] }[]>`
    select commands from jobs where ${sameName} and outcome in ('failed', 'interrupted', 'timed_out')
      and id > (select coalesce(max(id), 0) from jobs where ${sameName} and outcome = 'succeeded')
    order by id limit 1`;
  return first?.commands ?? job.commands;
}

export function describeOutput(output: string): Paragraph[] {
  const end = output.slice(-SHOWN_CHARACTERS).replace(/[\0\p{Surrogate}]/gu, '');
  return end.trim() === '' ? [] : [phrase`Its output ended with:`, { preformatted: end }];
}

function describeEnd(job: Job): Phrase {
  const when = moment(new Date(job.finishedAt ?? job.createdAt));
  if (job.outcome === 'timed_out')
    return phrase`It was started by ${job.username}. This command was ended at ${when}, at the timeout of ${job.options.timeout ?? '?'} s:`;
  return job.outcome === 'failed'
    ? phrase`It was started by ${job.username}. This command ended with the exit code ${exitCodeOf(job) ?? '?'} at ${when}:`
    : phrase`It was started by ${job.username}. This command may have done only part of its work:`;
}

/** The words of an alert about a job that failed, timed out or was interrupted. */
export function describeFailure(job: Job, output: string): Pick<BuiltInAlert, 'message' | 'details'> {
  const name = quote(job.processId);
  const hasTimedOut = job.outcome === 'timed_out';
  const otherwise = hasTimedOut ? phrase`The job ${name} timed out` : phrase`The job ${name} was interrupted`;
  return {
    message: job.outcome === 'failed' ? phrase`The job ${name} failed` : otherwise,
    details: [
      describeEnd(job),
      { preformatted: job.commands[Math.max(0, job.steps.length - 1)] ?? '' },
      ...describeOutput(output),
      ...(hasTimedOut && mayHaveLeftProcesses(job)
        ? [phrase`Processes that detached themselves from the job may remain.`]
        : []),
    ],
  };
}

/** Raises an alert when a job goes wrong, and clears it when the same commands or the same name succeed. */
export function failureAlerts(alerts: Alerts, hooks: JobHooks): JobKind {
  return {
    async onFinish(tx, job, output) {
      if (hooks.of(job).alertOnFailure === false || job.outcome === 'killed') return;
      const ownKey = keyOf(job.commands);
      if (job.outcome === 'succeeded') {
        return alerts.within(tx).reconcile(FAMILY, [], {
          absent: ({ key, data }) =>
            key === ownKey || data.commands_key === ownKey || data.process_id === job.processId
              ? 'clear'
              : 'keep',
        });
      }
      await alerts.within(tx).raise({
        key: keyOf(await commandsOfFirstFailure(tx, job)),
        severity: 'WARNING',
        ...describeFailure(job, output),
        recovery: phrase`The job ${quote(job.processId)} has succeeded`,
        actions: [{ label: phrase`Run again`, action: RETRY_ACTION }],
        data: { job_id: job.id, process_id: job.processId, commands_key: ownKey },
        occurrence: String(job.id),
        ttlSeconds: TTL_SECONDS,
      });
    },
  };
}
