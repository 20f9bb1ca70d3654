import type { CopyPrunePreview } from '../../clients/library/api-types.js';
import { errorMessage } from '../../common/errors.js';
import { formatAge, formatBytes } from '../../common/human.js';
import { type Invocation, textFlag, UsageError } from '../command.js';
import type { ClientWork } from '../connection.js';
import type { Output } from '../output.js';
import { parseTarget } from '../preserver/arguments.js';
import { checkSshFlags, passwordsOf, retentionOf, taskFieldsOf } from './flags.js';
import { describeCopy, printReplications } from '../preserver/tables.js';
import { findTask, listTasks, type ReplicationTask } from '../preserver/tasks.js';

export function pathOf({ id }: ReplicationTask): `/api/replication_tasks/${number}` {
  return `/api/replication_tasks/${id}`;
}

function printTask(out: Output, task: ReplicationTask): void {
  out.result(task, () => {
    printReplications(out, [task]);
    if (task.fingerprint !== null) out.line(`The host key ${task.fingerprint} is pinned`);
    if (task.jump_fingerprint !== null)
      out.line(`The key ${task.jump_fingerprint} of the jump host ${task.jump_host} is pinned`);
  });
}

export function listReplications({ out }: Invocation): ClientWork {
  return async (client) => {
    const tasks = await listTasks(client, 'replication_tasks');
    out.result(tasks, () => {
      if (tasks.length > 0) printReplications(out, tasks);
      else out.note('No replication tasks. Add one: deckhand replicate add <dataset> <target>');
    });
  };
}

export function showReplication({ out }: Invocation, word: string): ClientWork {
  return async (client) => {
    const task = await findTask(client, 'replication_tasks', word);
    printTask(out, task);
    if (out.isJson) return;
    const { target_space: space, verification, behind_since: behind } = task;
    const lines = [
      ...(task.last_error?.split('\n') ?? []),
      behind !== null && `Newer snapshots have been waiting since ${formatAge(behind)}`,
      space !== null &&
        `The target is ${space.used_percent}% full, with ${formatBytes(space.available_bytes)} free`,
      ...task.target_pools.map(
        ({ guid, hold, last_seen: seen }) =>
          `Target pool ${guid}: last seen ${formatAge(seen)}, hold ${hold}`,
      ),
      task.adopted.length > 0 && `Also prunes: ${task.adopted.join(', ')}`,
      `Last verified: ${formatAge(verification?.last_success ?? null)}`,
      ...((verification?.last_error ?? verification?.last_result)?.split('\n') ?? []),
    ];
    for (const line of lines) if (line !== false) out.line(line);
  };
}

export function addReplication(invocation: Invocation, sourceText: string, targetText: string): ClientWork {
  const [source, target] = [parseTarget(sourceText), parseTarget(targetText)];
  if (source.host && target.host)
    throw new UsageError('One of the source and the target must be on this host');
  const { host, user } = source.host ? source : target;
  const direction = source.host ? ('pull' as const) : undefined;
  const fields = {
    ...taskFieldsOf(invocation),
    host,
    user,
    direction,
    dataset: source.target,
    target: target.target,
  };
  checkSshFlags(invocation, fields);
  return async (client) => {
    const passwords = await passwordsOf(invocation, fields);
    printTask(
      invocation.out,
      await client.api('PUT', '/api/replication_tasks/', { ...fields, ...passwords }),
    );
  };
}

function summarize({ destroy_count: count, snapshot_count: all }: CopyPrunePreview): string {
  return `The next run destroys ${count} of the copy's ${all} snapshots`;
}

export function changeReplication(invocation: Invocation, word: string): ClientWork {
  const { out } = invocation;
  const fields = { ...taskFieldsOf(invocation), dataset: textFlag(invocation, 'renamed-to') };
  return async (client) => {
    const task = await findTask(client, 'replication_tasks', word);
    checkSshFlags(invocation, { ...task, ...fields });
    const passwords = await passwordsOf(invocation, { ...task, ...fields });
    const { target_retention } = fields;
    // Before the change, after which a run may prune at any moment.
    const effect =
      target_retention === undefined || target_retention === 'all'
        ? undefined
        : await client
            .api('POST', `${pathOf(task)}/dry_run`, { target_retention })
            .then(
              summarize,
              (error: unknown) => `What the next run destroys is unknown. ${errorMessage(error)}`,
            );
    printTask(out, await client.api('PATCH', pathOf(task), { ...fields, ...passwords }));
    if (effect !== undefined) out.note(effect);
  };
}

function printPreview(out: Output, preview: CopyPrunePreview): void {
  const { destroy, destroy_count: count } = preview;
  if (count > 0)
    out.table(
      ['TO DESTROY', 'TAKEN'],
      destroy.map(({ name, created }) => [name, formatAge(created)]),
    );
  if (count > destroy.length) out.line(`And ${count - destroy.length} more`);
  out.line(summarize(preview));
}

export function showCopyPlan(invocation: Invocation, word: string): ClientWork {
  const { out } = invocation;
  const target_retention = retentionOf(invocation);
  return async (client) => {
    const path = pathOf(await findTask(client, 'replication_tasks', word));
    const preview = await client.api('POST', `${path}/dry_run`, { target_retention });
    out.result(preview, () => printPreview(out, preview));
  };
}

export function adoptOnCopy({ out, flags }: Invocation, word: string, ...patterns: string[]): ClientWork {
  return async (client) => {
    const task = await findTask(client, 'replication_tasks', word);
    if (flags.undo) {
      const stray = patterns.find((pattern) => !task.adopted.includes(pattern));
      if (stray !== undefined) throw new Error(`The task has not adopted ${stray}`);
      const adopted = task.adopted.filter((pattern) => !patterns.includes(pattern));
      const changed = await client.api('POST', `${pathOf(task)}/adopt`, { adopted });
      return out.result(changed, () => out.line('Those snapshots are no longer pruned'));
    }
    const adopted = [...new Set([...task.adopted, ...patterns])];
    const preview = await client.api('POST', `${pathOf(task)}/dry_run`, { adopted });
    if (flags.yes) await client.api('POST', `${pathOf(task)}/adopt`, { adopted, confirm: preview.confirm });
    out.result({ ...preview, adopted: flags.yes ? adopted : task.adopted }, () => {
      out.line(`${preview.adopted_count} snapshots of the copy match ${adopted.join(', ')}`);
      printPreview(out, preview);
      if (task.target_retention === 'all')
        out.note(
          `The copy keeps every snapshot until you set: deckhand replicate change ${task.id} --keep RULES`,
        );
      out.note(
        flags.yes
          ? 'Adopted, along with those that arrive later'
          : 'Nothing was changed. To adopt them, add --yes',
      );
    });
  };
}

export function releaseHolds(invocation: Invocation, word: string, dataset?: string): ClientWork {
  const { out } = invocation;
  const pool = textFlag(invocation, 'pool');
  if (pool !== undefined && dataset !== undefined)
    throw new UsageError('--pool holds for the whole task, and takes no dataset');
  if (pool !== undefined && !/^\d+$/.test(pool))
    throw new UsageError('--pool takes a GUID, as deckhand replicate show prints it');
  return async (client) => {
    const task = await findTask(client, 'replication_tasks', word);
    if (pool === undefined) await client.api('POST', `${pathOf(task)}/release`, { dataset });
    else await client.api('DELETE', `${pathOf(task)}/pools/${pool}`);
    const done =
      pool === undefined
        ? `on ${dataset ?? task.dataset} and below it, until its next run`
        : `for the pool ${pool}`;
    out.result({ released: task.id }, () => out.line(`Released the task's holds ${done}`));
  };
}

export function resetCopy({ out, flags }: Invocation, word: string): ClientWork {
  return async (client) => {
    const task = await findTask(client, 'replication_tasks', word);
    await client.api('POST', `${pathOf(task)}/reset?destroy=${Boolean(flags.destroy)}`);
    out.result({ reset: task.id }, () => out.line(`The next run sends everything to ${describeCopy(task)}`));
  };
}

export function removeReplication({ out }: Invocation, word: string): ClientWork {
  return async (client) => {
    const task = await findTask(client, 'replication_tasks', word);
    await client.api('DELETE', pathOf(task));
    out.result({ removed: task.id }, () =>
      out.line(`Removed the task. The copy ${describeCopy(task)} stays`),
    );
  };
}

export function showPublicKey({ out, flags }: Invocation): ClientWork {
  return async (client) => {
    const reply = await client.api('GET', `/api/replication_tasks/public_key?jump=${Boolean(flags.jump)}`);
    out.result(reply, () => out.line(reply.authorized_key));
  };
}
