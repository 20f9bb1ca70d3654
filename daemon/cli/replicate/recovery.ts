// `deckhand replicate restore` and `verify`.
import { setTimeout as pause } from 'node:timers/promises';
import type { DeckhandClient } from '../../clients/library/client.js';
import { isFinal } from '../../clients/library/errors.js';
import { followJob } from '../../clients/library/follow-job.js';
import { type Invocation, textFlag, UsageError } from '../command.js';
import type { ClientWork } from '../connection.js';
import { outputWriter } from '../jobs.js';
import { linkNotes } from '../link-notes.js';
import type { Output } from '../output.js';
import { parseTarget } from '../preserver/arguments.js';
import { checkSshFlags, limitOf, passwordsOf, sshFieldsOf } from './flags.js';
import { pathOf } from './tasks.js';
import { findTask, isId, listTasks, type ReplicationTask } from '../preserver/tasks.js';

const LOOK_INTERVAL_MS = 400;
const AWAY_CODE = 4;
const INTERRUPTED_CODE = 130;

function leaveOnInterrupt(out: Output, processId: string): void {
  process.once('SIGINT', () => {
    out.note(`It goes on. To end it: deckhand kill ${processId}`);
    process.exit(INTERRUPTED_CODE);
  });
}

/** The task that copies this dataset, if there is one. */
async function findCovering(client: DeckhandClient, word: string): Promise<ReplicationTask | undefined> {
  if (isId(word)) return findTask(client, 'replication_tasks', word);
  const tasks = (await listTasks(client, 'replication_tasks')).filter(
    ({ dataset, recursive }) => word === dataset || (recursive !== false && word.startsWith(`${dataset}/`)),
  );
  if (tasks.length < 2) return tasks[0];
  const copies = tasks.map(({ id, copy }) => `${id} (${copy})`).join(', ');
  throw new Error(
    `Several tasks copy ${word}: ${copies}. Name one by its id, and the dataset with --dataset`,
  );
}

export function restoreDataset(invocation: Invocation, word: string, to?: string): ClientWork {
  const { out, flags } = invocation;
  const { host, user, target: name } = parseTarget(word);
  const login = { ...sshFieldsOf(invocation), host, user };
  checkSshFlags(invocation, login);
  const child = textFlag(invocation, 'dataset');
  if (child !== undefined && !isId(word)) throw new UsageError("--dataset goes with a task's id");
  const options = {
    snapshot: textFlag(invocation, 'snapshot')?.replace(/^@/, ''),
    history: !flags['no-history'],
    recursive: !flags['no-children'],
    mount: !flags['no-mount'],
    bandwidth_limit: limitOf(invocation),
  };
  const start = async (client: DeckhandClient): Promise<{ job_id: number; process_id: string }> => {
    const task = host === undefined ? await findCovering(client, word) : undefined;
    if (task !== undefined) {
      const dataset = isId(word) ? (child ?? task.dataset) : word;
      return client.api('POST', `${pathOf(task)}/restore`, { ...options, dataset, to: to ?? dataset });
    }
    if (to === undefined)
      throw new UsageError(
        `No task of this host copies ${name}. Give the copy, and the name to restore it under`,
      );
    const passwords = await passwordsOf(invocation, login);
    return client.api('POST', '/api/replication_tasks/restore', {
      ...login,
      ...passwords,
      ...options,
      copy: name,
      to,
    });
  };
  return async (client) => {
    const started = await start(client);
    if (flags.detach) return out.result(started, () => out.line(`Started the job ${started.process_id}`));
    leaveOnInterrupt(out, started.process_id);
    const job = await followJob(client, started.job_id, outputWriter(out), { onLink: linkNotes(out) });
    out.result({ job }, () => {
      if (job.outcome === 'killed' || job.outcome === 'interrupted')
        out.note(`The restore was ${job.outcome}. The same command goes on with it`);
    });
    return job.outcome === 'succeeded' ? 0 : 1;
  };
}

export function verifyCopy({ out, flags }: Invocation, word: string): ClientWork {
  return async (client) => {
    const path = pathOf(await findTask(client, 'replication_tasks', word));
    let task = await client.api('POST', `${path}/verify`);
    const [processId, begun] = [`verify-${task.id}`, task.verification?.last_run ?? 0];
    if (flags.detach) return out.result({ task }, () => out.line(`Started the job ${processId}`));
    out.note(`Reading the copy and its source. The job ${processId} logs the progress`);
    leaveOnInterrupt(out, processId);
    while (task.verification?.state === 'running' && task.verification.last_run === begun) {
      await pause(LOOK_INTERVAL_MS);
      task = await client.api('GET', path).catch((error: unknown) => {
        if (isFinal(error)) throw error;
        return task;
      });
    }
    const {
      last_error: error = null,
      last_result: result = null,
      last_success: success = null,
    } = task.verification ?? {};
    const hasPassed = error === null && success !== null && success >= begun;
    out.result({ task }, () => {
      if (hasPassed) out.line(result ?? '');
      else
        for (const line of (error ?? 'Nothing was verified: the removable disk or host is away').split('\n'))
          out.note(line);
    });
    return hasPassed ? 0 : error === null ? AWAY_CODE : 1;
  };
}
