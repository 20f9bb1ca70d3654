import { setTimeout as pause } from 'node:timers/promises';
import type { DeckhandClient } from '../../clients/library/client.js';
import { hasStatus, isFinal } from '../../clients/library/errors.js';
import { REPAIRS } from '../../features/snapshots/types.js';
import { choiceFlag, type Invocation, listFlag, UsageError } from '../command.js';
import type { ClientWork } from '../connection.js';
import { linkNotes } from '../link-notes.js';
import type { Output } from '../output.js';
import { ProgressDisplay } from './progress.js';
import { pathOf } from './tasks.js';
import { describeCopy } from '../preserver/tables.js';
import { findTask, type ReplicationTask } from '../preserver/tasks.js';

const FIRST_LOOK_MS = 50;
const LOOK_INTERVAL_MS = 400;
const NOT_PRUNED_CODE = 3;
const AWAY_CODE = 4;
const INTERRUPTED_CODE = 130;

/**
 * Resolves once this run is over. The next may have begun by then, but that leaves the outcome in place.
 * It asks rather than listens, since an event cannot tell which of two runs in one second it is of.
 */
async function follow(client: DeckhandClient, run: ReplicationTask, out: Output): Promise<ReplicationTask> {
  const display = new ProgressDisplay(out);
  const onInterrupt = (): void => {
    display.clear();
    out.note(`The transfer goes on. To end it: deckhand kill ${run.process_id}`);
    process.exit(INTERRUPTED_CODE);
  };
  let wasUp = true;
  const noteLink = (isUp: boolean, error?: unknown): void => {
    if (isUp === wasUp) return;
    wasUp = isUp;
    display.clear();
    linkNotes(out)?.(isUp, error);
  };
  process.once('SIGINT', onInterrupt);
  try {
    for (let waitMs = FIRST_LOOK_MS; ; waitMs = Math.min(LOOK_INTERVAL_MS, waitMs * 1.2)) {
      await pause(waitMs);
      const task = await client.api('GET', pathOf(run)).catch((error: unknown) => {
        if (isFinal(error)) throw error;
        noteLink(false, error);
      });
      if (task === undefined) continue;
      noteLink(true);
      if (task.state !== 'running' || task.last_run !== run.last_run) return task;
      if (task.progress !== null) display.show(task.progress);
    }
  } finally {
    process.off('SIGINT', onInterrupt);
    display.clear();
  }
}

function adviceFor({ id, obstacle }: ReplicationTask): string[] {
  if (obstacle?.reason === 'host_key')
    return [`If the key was changed on purpose: deckhand replicate change ${id} --fingerprint SHA256:…`];
  if (obstacle?.reason !== 'conflict') return [];
  const canRollBack = obstacle.conflicts?.some(({ reason }) => reason === 'diverged');
  return [
    ...(canRollBack ? [`To destroy that on the target: deckhand replicate ${id} --repair roll_back`] : []),
    `To rename it and send a new copy: deckhand replicate ${id} --repair set_aside`,
    ...((obstacle.conflicts?.length ?? 0) > 1 ? ['To repair only some of them, add --only <dataset>'] : []),
  ];
}

function report(task: ReplicationTask, out: Output): number {
  if (task.away_since !== null) {
    out.result({ task }, () => out.note('Nothing was sent: the removable disk or host is away'));
    return AWAY_CODE;
  }
  const hasFailed = task.failures > 0;
  out.result({ task }, () => {
    if (!hasFailed) out.line(`${describeCopy(task)} is up to date with ${task.last_snapshot}`);
    if (task.last_error === null) return;
    const heading = hasFailed ? 'The replication failed' : 'Old snapshots could not be pruned';
    for (const line of [...`${heading}: ${task.last_error}`.split('\n'), ...adviceFor(task)]) out.note(line);
  });
  return hasFailed ? 1 : task.last_error === null ? 0 : NOT_PRUNED_CODE;
}

export function runReplication(invocation: Invocation, word: string): ClientWork {
  const { out, flags } = invocation;
  const repair = choiceFlag(invocation, 'repair', REPAIRS);
  const datasets = listFlag(invocation, 'only');
  if (datasets !== undefined && repair === undefined) throw new UsageError('--only needs --repair');
  return async (client) => {
    const found = await findTask(client, 'replication_tasks', word);
    const path = pathOf(found);
    const start = (): Promise<ReplicationTask> => {
      if (repair === undefined) return client.api('POST', `${path}/run`);
      if (datasets === undefined) return client.api('POST', `${path}/run?repair=${repair}`);
      return client.api('POST', `${path}/repair`, { action: repair, datasets });
    };
    if (flags.detach) {
      const task = await start();
      return out.result({ task }, () => out.line(`Started the job ${task.process_id}`));
    }

    // A run that is under way does not know of snapshots taken since it began, so ours comes after it.
    for (let tries = 0; ; tries++) {
      // A request that is sure to be refused would stand in the log as a problem.
      const isUnderWay = tries === 0 && repair === undefined && found.state === 'running';
      const started = isUnderWay
        ? undefined
        : await start().catch((error: unknown) => {
            if (repair !== undefined || !hasStatus(error, 409)) throw error;
          });
      if (started !== undefined) return report(await follow(client, started, out), out);
      if (tries === 0) out.note('Waiting for the run that is under way');
      const ended = await follow(client, isUnderWay ? found : await client.api('GET', path), out);
      // Another run would undo the kill that someone has just asked for.
      if (ended.failures > 0) return report(ended, out);
    }
  };
}
