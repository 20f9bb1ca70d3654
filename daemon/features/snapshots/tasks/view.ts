import type { Model } from '../../../platform/store/journal/types.js';
import { fingerprintOf } from '../../../platform/host/ssh/host-key.js';
import { DEFAULT_OPTIONS } from '../options.js';
import { type CopyStatus, REPLICATION_DEFAULTS } from '../replication-types.js';
import type { Progress, ReplicationTask, Task, TaskKind } from '../types.js';

export const TASK_MODELS: Readonly<Record<TaskKind, Model>> = {
  snapshot: { type: 'SnapshotSchedule', level: 'audit' },
  scrub: { type: 'ScrubSchedule', level: 'audit' },
  replication: { type: 'ReplicationTask', level: 'audit' },
};

const NOTHING_KNOWN: CopyStatus = {
  target_pools: [],
  target_space: null,
  behind_since: null,
  away_since: null,
  verification: null,
};

/** One name for all of a task's jobs, so that the dispatcher itself keeps two from overlapping. */
export function processIdOf(task: ReplicationTask): string {
  return `replication-${task.id}`;
}

/** Below 100 until the run is over, since the total is an estimate. */
export function percentOf({ sent, total }: Progress): number {
  return total > 0 ? Math.min(99, Math.floor((100 * sent) / total)) : 0;
}

/** A task as it is served and published. */
export function viewOf(task: Task, progress?: Progress): { id: number } & Record<string, unknown> {
  const common = { id: task.id, machine_id: task.machineId, ...task.status };
  if (task.kind === 'snapshot') return { ...common, ...DEFAULT_OPTIONS, ...task.definition };
  if (task.kind === 'scrub') {
    const { dataset, ...definition } = task.definition;
    return { ...common, ...definition, pool: dataset };
  }
  const { ssh, ...definition } = task.definition;
  return {
    ...REPLICATION_DEFAULTS,
    ...NOTHING_KNOWN,
    ...common,
    source_digest: undefined,
    ...definition,
    nested: definition.copy !== definition.target,
    host: ssh?.host ?? null,
    port: ssh?.port ?? null,
    user: ssh?.user ?? null,
    fingerprint: ssh && fingerprintOf(ssh.host_key),
    jump_host: ssh?.jump?.host ?? null,
    jump_port: ssh?.jump?.port ?? null,
    jump_user: ssh?.jump?.user ?? null,
    jump_fingerprint: ssh?.jump ? fingerprintOf(ssh.jump.host_key) : null,
    process_id: processIdOf(task),
    progress: progress
      ? {
          snapshot: progress.snapshot,
          sent_bytes: progress.sent,
          total_bytes: progress.total,
          percent: percentOf(progress),
        }
      : null,
  };
}
