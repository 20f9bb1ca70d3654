import type { Logger } from 'pino';
import { quote } from '../../../common/phrase.js';
import { exitCodeOf } from '../model.js';
import type { Job } from '../types.js';

const MAX_SHOWN_CHARACTERS = 300;

function nameOf(job: Job): string {
  return `Job ${job.id} ${quote(job.processId)} of ${job.username}`;
}

/** Writes one line to the daemon's log when a job starts, and one when it ends. */
export function logChange(log: Logger, job: Job, before: Job): void {
  if (job.state === before.state) return;
  if (job.state === 'running') {
    const account = job.options.user === undefined ? '' : ` as ${job.options.user}`;
    return log.info(
      `${nameOf(job)} started${account}: ${quote(job.commands.join(' && '), MAX_SHOWN_CHARACTERS)}`,
    );
  }
  if (job.outcome === 'succeeded') log.info(`${nameOf(job)} succeeded`);
  else if (job.outcome === 'failed') log.warn(`${nameOf(job)} failed with exit code ${exitCodeOf(job)}`);
  else if (job.outcome === 'killed') log.info(`${nameOf(job)} was killed by ${job.killedBy ?? 'an admin'}`);
  else if (job.outcome === 'timed_out') log.warn(`${nameOf(job)} timed out after ${job.options.timeout} s`);
  else log.error(`${nameOf(job)} was interrupted, and will not run again`);
}
