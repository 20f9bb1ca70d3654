import type { Job } from '../../clients/library/api-types.js';
import { formatBytes } from '../../common/human.js';
import { JOB_OUTCOMES, JOB_STATES } from '../../features/jobs/types.js';
import { choiceFlag, type Command, countFlag, type Invocation, textFlag } from '../command.js';
import { type ClientWork, connected, CONNECTION_FLAGS } from '../connection.js';
import { hostLabel, hostNames, type HostNames, namedMachine } from '../hosts.js';
import { optionRows } from '../job-options.js';
import { findJob, jobStatus, listJobs, MAY_REMAIN, printJobs } from '../jobs.js';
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
      ...(hosts ? [['Host', hostLabel(hosts, job.machine_id)]] : []),
      ['State', jobStatus(job)],
      ['User', job.username],
      ...job.commands.map((line) => ['Command', line]),
      ...optionRows(job),
      ...(job.retries_used > 0 ? [['Retries used', job.retries_used]] : []),
      ['Submitted', time(job.created_at)],
      ['Started', time(job.started_at)],
      ['Finished', time(job.finished_at)],
      ['Output', formatBytes(job.log_size)],
      ...(job.processes_may_remain ? [['Note', MAY_REMAIN]] : []),
    ],
  );
}

function list(invocation: Invocation): ClientWork {
  const { out } = invocation;
  const [state, search] = [choiceFlag(invocation, 'state', STATES), textFlag(invocation, 'search')];
  const query = {
    limit: String(countFlag(invocation, 'limit') ?? DEFAULT_LIMIT),
    ...(state && { [(JOB_STATES as readonly string[]).includes(state) ? 'state' : 'outcome']: state }),
    ...(search && { search }),
  };
  return async (client) => {
    const hosts = out.isJson ? undefined : await hostNames(client);
    const machineId = await namedMachine(client);
    const jobs = await listJobs(client, { ...query, ...(machineId && { machine_id: String(machineId) }) });
    out.result(jobs, () => (jobs.length > 0 ? printJobs(out, jobs, hosts) : out.note('No jobs')));
  };
}

function show({ out }: Invocation, word: string): ClientWork {
  return async (client) => {
    const hosts = out.isJson ? undefined : await hostNames(client);
    const job = await findJob(client, word);
    out.result(job, () => printJob(out, job, hosts));
  };
}

export const command: Command = {
  summary: 'List jobs, or show one',
  flags: CONNECTION_FLAGS,
  bare: 'list',
  implied: { name: 'show' },
  subcommands: {
    list: {
      summary: 'List jobs, newest first',
      flags: {
        state: { value: 'STATE', choices: STATES, help: `One of ${STATES.join(', ')}` },
        search: { value: 'TEXT', help: 'Part of a name, a command or a user name' },
        limit: { value: 'N', short: 'n', help: `How many to list; ${DEFAULT_LIMIT} unless given` },
      },
      run: connected(list),
    },
    show: { summary: 'Show a job, by its id or name', args: '<job>', run: connected(show) },
  },
};
