import { escapeControls } from '../../common/escape.js';
import { countFlag, type Invocation, textFlag, UsageError } from '../command.js';
import type { Work } from './actions.js';
import { parseRate, parseRetention, parseTarget, selectionOf } from './arguments.js';
import { readPassword } from './password.js';
import { describeCopy, printReplications } from './tables.js';
import { findTask, listTasks, type ReplicationTask } from './tasks.js';

export const REPLICATIONS = '/api/replication_tasks/';

const SSH_FLAGS = ['ssh-port', 'fingerprint', 'password'];

/** Only what the flags name, so that a change leaves the rest as it is. */
function fieldsOf(invocation: Invocation): object {
  const [keep, limit, frequency] = ['keep', 'limit', 'frequency'].map((name) => textFlag(invocation, name));
  return {
    ...selectionOf(invocation),
    ...(frequency === 'none' ? { enabled: false } : frequency !== undefined && { enabled: true, frequency }),
    target_retention: keep === undefined || keep === 'all' || keep === 'source' ? keep : parseRetention(keep),
    bandwidth_limit: limit === undefined ? undefined : parseRate(limit),
    port: countFlag(invocation, 'ssh-port'),
    fingerprint: textFlag(invocation, 'fingerprint'),
  };
}

function requireHostForSshFlags({ flags }: Invocation, host: string | null | undefined): void {
  const stray = host ? undefined : SSH_FLAGS.find((name) => name in flags);
  if (stray !== undefined) throw new UsageError(`--${stray} needs a target of the form user@host:dataset`);
}

async function passwordOf({ flags }: Invocation, account: string): Promise<string | undefined> {
  return flags.password ? readPassword(`Password of ${escapeControls(account)}: `) : undefined;
}

function printTask({ out }: Invocation, task: ReplicationTask): void {
  out.result(task, () => {
    printReplications(out, [task]);
    if (task.fingerprint !== null) out.line(`The host key ${task.fingerprint} is pinned`);
  });
}

export function listReplications({ out }: Invocation): Work {
  return async (client) => {
    const tasks = await listTasks(client, 'replication_tasks');
    out.result(tasks, () => {
      if (tasks.length > 0) printReplications(out, tasks);
      else out.note('No replication tasks. Add one: deckhand replicate add <dataset> <target>');
    });
  };
}

export function addReplication(invocation: Invocation, dataset: string, targetText: string): Work {
  const target = parseTarget(targetText);
  const fields = { ...fieldsOf(invocation), ...target, dataset };
  requireHostForSshFlags(invocation, target.host);
  return async (client) => {
    const password = await passwordOf(invocation, `${target.user}@${target.host}`);
    printTask(invocation, await client.api('PUT', REPLICATIONS, { ...fields, password }));
  };
}

export function changeReplication(invocation: Invocation, word: string): Work {
  const fields = fieldsOf(invocation);
  return async (client) => {
    const { id, user, host } = await findTask(client, 'replication_tasks', word);
    requireHostForSshFlags(invocation, host);
    const password = await passwordOf(invocation, `${user}@${host}`);
    printTask(invocation, await client.api('PATCH', `${REPLICATIONS}${id}`, { ...fields, password }));
  };
}

export function removeReplication({ out }: Invocation, word: string): Work {
  return async (client) => {
    const task = await findTask(client, 'replication_tasks', word);
    await client.api('DELETE', `${REPLICATIONS}${task.id}`);
    out.result({ removed: task.id }, () =>
      out.line(`Removed the task. The copy ${describeCopy(task)} stays`),
    );
  };
}

export function showPublicKey({ out }: Invocation): Work {
  return async (client) => {
    const reply = await client.api<{ authorized_key: string }>('GET', `${REPLICATIONS}public_key`);
    out.result(reply, () => out.line(reply.authorized_key));
  };
}
