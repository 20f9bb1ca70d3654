import { type Command, countFlag, type Invocation } from '../command.js';
import { type ClientWork, connected, CONNECTION_FLAGS } from '../connection.js';
import { hostNames, ofNamedMachine } from '../hosts.js';
import { attachToJob, listJobs, NO_JOB_CODE, printJobs } from '../jobs.js';
import { addSchedule, editSchedule, findSchedule, SCHEDULE_FLAGS, setEnabled } from '../schedules/edit.js';
import { nextRunRows, printSchedule, printSchedules } from '../schedules/print.js';

const DEFAULT_HISTORY = 20;
const DEFAULT_NEXT_RUNS = 5;

function list({ out }: Invocation): ClientWork {
  return async (client) => {
    const schedules = await ofNamedMachine(client, await client.direct.api('GET', '/api/job_schedules/'));
    const hosts = out.isJson ? undefined : await hostNames(client);
    out.result(schedules, () =>
      schedules.length > 0 ? printSchedules(out, schedules, hosts) : out.note('No schedules'),
    );
  };
}

function history(invocation: Invocation, word: string): ClientWork {
  const [{ out }, limit] = [invocation, String(countFlag(invocation, 'limit') ?? DEFAULT_HISTORY)];
  return async (client) => {
    const jobs = await listJobs(client, {
      schedule_id: String((await findSchedule(client, word)).id),
      limit,
    });
    out.result(jobs, () => (jobs.length > 0 ? printJobs(out, jobs) : out.note('No jobs')));
  };
}

function next(invocation: Invocation, frequency: string): ClientWork {
  const [{ out }, count] = [invocation, countFlag(invocation, 'limit') ?? DEFAULT_NEXT_RUNS];
  return async (client) => {
    const query = new URLSearchParams({ frequency, count: String(count) }).toString();
    if (out.isJson)
      return out.result(await client.api('GET', `/api/job_schedules/next_runs?${query}`), () => {});
    const rows = await nextRunRows(client, frequency, count);
    if (rows.length === 0) out.note('It does not run by the clock');
    for (const [, time = ''] of rows) out.line(time);
  };
}

function runNow({ flags, out }: Invocation, word: string): ClientWork {
  return async (client) => {
    const job = await client.api('POST', `/api/job_schedules/${(await findSchedule(client, word)).id}/run`);
    return flags.detach ? out.result(job, () => out.line(job.id)) : attachToJob(client, job, out);
  };
}

function remove({ out }: Invocation, word: string): ClientWork {
  return async (client) => {
    const { id, name, state } = await findSchedule(client, word);
    await client.api('DELETE', `/api/job_schedules/${id}`);
    out.result({ removed: id }, () =>
      out.line(`Removed ${name}${state === 'running' ? '; its running job goes on' : ''}`),
    );
  };
}

export const command: Command = {
  summary: 'Run jobs by the clock, in place of cron',
  details: 'A schedule is given by its name or its id. In a fleet, a name is one of this host or of --host.',
  flags: CONNECTION_FLAGS,
  bare: 'list',
  subcommands: {
    list: { summary: 'List the schedules, with their next and last runs', run: connected(list) },
    show: {
      summary: 'Show a schedule and its next runs',
      args: '<schedule>',
      run: connected(
        ({ out }, word: string) =>
          async (client) =>
            printSchedule(client, out, await findSchedule(client, word)),
      ),
    },
    add: {
      summary: 'Add a schedule',
      details: "The frequency is such as 15min, daily@02:30, '0 6 * * 1-5', @reboot or manual.",
      args: '<name> <frequency> <program...>',
      flags: { paused: { help: 'Run nothing until it is resumed' }, ...SCHEDULE_FLAGS },
      run: connected(addSchedule),
    },
    edit: {
      summary: 'Change what the flags name, or the command',
      args: '<schedule> [program...]',
      flags: {
        name: { value: 'NAME', help: 'A new name' },
        frequency: { value: 'FREQUENCY', help: 'A new frequency' },
        unset: {
          value: 'OPTIONS',
          list: true,
          help: 'Remove options, such as timeout, or one variable with env.NAME',
        },
        ...SCHEDULE_FLAGS,
      },
      run: connected(editSchedule),
    },
    run: {
      summary: "Run it now, stream the output, and exit with the job's code",
      args: '<schedule>',
      flags: { detach: { short: 'd', help: "Print the job's id and leave it running" } },
      failureCode: NO_JOB_CODE,
      run: connected(runNow),
    },
    pause: { summary: 'Start no more runs', args: '<schedule>', run: connected(setEnabled(false)) },
    resume: {
      summary: 'Go on from now, without making up for the pause',
      args: '<schedule>',
      run: connected(setEnabled(true)),
    },
    history: {
      summary: 'List its jobs with their durations, newest first',
      args: '<schedule>',
      flags: { limit: { value: 'N', short: 'n', help: `How many to list; ${DEFAULT_HISTORY} unless given` } },
      run: connected(history),
    },
    next: {
      summary: 'Show when a frequency falls due',
      args: '<frequency>',
      flags: {
        limit: {
          value: 'N',
          short: 'n',
          help: `How many times; ${DEFAULT_NEXT_RUNS} unless given, and up to 20`,
        },
      },
      run: connected(next),
    },
    remove: {
      summary: 'Delete a schedule; its jobs stay in the history',
      args: '<schedule>',
      run: connected(remove),
    },
  },
};
