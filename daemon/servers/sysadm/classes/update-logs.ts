import { z } from 'zod';
import { Refusal } from '../../../common/errors.js';
import { quote } from '../../../common/phrase.js';
import type { Job } from '../../../features/jobs/types.js';
import type { UpdateLogs } from '../../../features/packages/update-logs.js';
import { type Action, action } from '../declare.js';
import { oneOrMore } from './job-replies.js';

/** Five logs of the largest size stay below what a socket may fall behind. */
const MAX_LOGS = 5;
const LOG_NAME = /^update-[\dT:Z-]+-job-(\d{1,15})$/;

/** Clients sort logs by their names. */
function logName({ id, createdAt }: Job): string {
  return `update-${new Date(createdAt).toISOString().slice(0, 19)}Z-job-${id}`;
}

function inSeconds(milliseconds: number | null): string | undefined {
  return milliseconds === null ? undefined : String(Math.floor(milliseconds / 1000));
}

export function logActions(logs: UpdateLogs): Record<string, Action> {
  return {
    listlogs: action({
      level: 'audit',
      writes: false,
      input: z.object({}),
      async run() {
        const entries = (await logs.list()).map((job) => ({
          name: logName(job),
          started: inSeconds(job.startedAt),
          finished: inSeconds(job.finishedAt),
          outcome: job.outcome ?? undefined,
        }));
        return { listlogs: Object.fromEntries(entries.map((entry) => [entry.name, entry])) };
      },
    }),
    readlogs: action({
      level: 'audit',
      writes: false,
      input: z.object({ logs: oneOrMore(z.string(), 1, MAX_LOGS) }),
      async run({ logs: names }) {
        const readlogs: Record<string, string> = {};
        for (const name of names) {
          const id = LOG_NAME.exec(name)?.[1];
          const text = id === undefined ? undefined : await logs.read(Number(id));
          if (text === undefined) throw new Refusal('notFound', `There is no update log ${quote(name)}`);
          readlogs[name] = text;
        }
        return { readlogs };
      },
    }),
  };
}
