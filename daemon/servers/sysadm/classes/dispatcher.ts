import { z } from 'zod';
import { Refusal } from '../../../common/errors.js';
import { quote } from '../../../common/phrase.js';
import { NO_QUEUE } from '../../../features/jobs/options.js';
import type { Dispatcher, Job, JobRequest } from '../../../features/jobs/types.js';
import { action, type SysadmClass } from '../declare.js';

/** Not a zod record, which would pass over a job called `__proto__`. */
const jobsByName = z.custom<object>(
  (args) => typeof args === 'object' && args !== null,
  'expected an object',
);

function toRequest([processId, given]: [string, unknown], username: string): JobRequest {
  const commands: unknown[] = Array.isArray(given) ? given : [given];
  if (commands.every((command) => typeof command === 'string')) return { processId, commands, username };
  throw new Refusal(
    'invalid',
    `The job ${quote(processId)} must be a command or an array of commands, as text`,
  );
}

function listByQueue(jobs: readonly Job[]): object {
  const queues = new Map<string, [string, object][]>();
  for (const { queue, processId, commands, state } of jobs) {
    const members = queues.get(queue ?? NO_QUEUE) ?? [];
    members.push([processId, { commands, state, queue_position: String(members.length) }]);
    queues.set(queue ?? NO_QUEUE, members);
  }
  return Object.fromEntries([...queues].map(([name, members]) => [name, Object.fromEntries(members)]));
}

function namesOf(jobs: readonly Job[]): string[] {
  return jobs.map((job) => job.processId);
}

export function dispatcherClass(dispatcher: Dispatcher): SysadmClass {
  return {
    path: 'rpc/dispatcher',
    actions: {
      run: action({
        level: 'admin',
        writes: true,
        groups: true,
        input: jobsByName,
        audit: {
          summary: 'Start a job',
          object: (args) => Object.keys(args).slice(0, 20).join(', '),
          values: (args) => ({ commands: Object.values(args).flat() }),
        },
        async run(args, { caller }) {
          const requests = Object.entries(args).map((entry) => toRequest(entry, caller.username));
          if (requests.length === 0) {
            throw new Refusal(
              'invalid',
              'Name at least one job, as in {"action": "run", "my_job": "uptime"}',
            );
          }
          return { started: namesOf(await dispatcher.submit(requests)) };
        },
      }),
      list: action({
        level: 'audit',
        writes: false,
        input: z.object({}),
        run: () => ({ jobs: listByQueue(dispatcher.active()) }),
      }),
      kill: action({
        level: 'admin',
        writes: true,
        audit: { summary: 'End a job' },
        input: z.object({
          job_id: z.union([z.string(), z.array(z.string())], 'expected an id or an array of ids'),
        }),
        async run({ job_id }, { caller }) {
          return { killed: { jobs: namesOf(await dispatcher.kill([job_id].flat(), caller.username)) } };
        },
      }),
    },
  };
}
