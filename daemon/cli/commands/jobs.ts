import type { Job } from '../../clients/library/messages.js';
import { formatBytes } from '../../common/human.js';
import { JOB_OUTCOMES, JOB_STATES } from '../../features/jobs/types.js';
import { choiceFlag, type Command, countFlag, textFlag, UsageError } from '../command.js';
import { CONNECTION_FLAGS, withClient } from '../connection.js';
import { findJob, hostNames, type HostNames, hostOf, jobStatus, listJobs, printJobs } from '../jobs.js';
import type { Output } from '../output.js';

const DEFAULT_LIMIT = 20;
const STATES: readonly string[] = [...JOB_STATES, ...JOB_OUTCOMES];

function printJob(out: Output, job: Job, hosts: HostNames | undefined): void {
  const time = (seconds: number | null): string =>
    seconds === null ? '' : new Date(seconds * 1000).toISOString();
  out.table(
    [],
    [
      ['Job', job.id],
      ['Name', job.process_id],
      ...(hosts ? [['Host', hostOf(job, hosts)]] : []),
      ['State', jobStatus(job)],
      ['User', job.username],
      ...job.commands.map((line) => ['Command', line]),
      ['Submitted', time(job.created_at)],
      ['Started', time(job.started_at)],
      ['Finished', time(job.finished_at)],
      ['Output', formatBytes(job.log_size)],
    ],
  );
}

export const command: Command = {
  summary: 'List jobs, newest first, or show one',
  usage: ['jobs [--state STATE] [--search TEXT] [--limit N]', 'jobs <job>  One job, by its id or name'],
  flags: {
    state: { value: 'STATE', help: `One of ${STATES.join(', ')}` },
    search: { value: 'TEXT', help: 'Part of a name, a command or a user name' },
    limit: { value: 'N', short: 'n', help: `How many to list; ${DEFAULT_LIMIT} unless given` },
    ...CONNECTION_FLAGS,
  },
  async run(invocation) {
    const { args, out } = invocation;
    if (args.length > 1) throw new UsageError('jobs takes at most one job');
    const [state, search] = [choiceFlag(invocation, 'state', STATES), textFlag(invocation, 'search')];
    const query = {
      limit: String(countFlag(invocation, 'limit') ?? DEFAULT_LIMIT),
      ...(state && { [(JOB_STATES as readonly string[]).includes(state) ? 'state' : 'outcome']: state }),
      ...(search && { search }),
    };
    await withClient(invocation, async (client) => {
      const hosts = out.isJson ? undefined : await hostNames(client);
      if (args[0] !== undefined) {
        const job = await findJob(client, args[0]);
        return out.result(job, () => printJob(out, job, hosts));
      }
      const jobs = await listJobs(client, query);
      out.result(jobs, () => (jobs.length > 0 ? printJobs(out, jobs, hosts) : out.note('No jobs')));
    });
  },
};
