import type { MachineState, ReplicationTask, SnapshotSchedule } from '../../clients/library/api-types.js';
import type { DeckhandClient } from '../../clients/library/client.js';
import { hasStatus } from '../../clients/library/errors.js';
import type { Alert, IdMap, Job } from '../../clients/library/messages.js';
import { errorMessage } from '../../common/errors.js';
import { listAlerts } from '../alerts.js';
import type { Target } from '../connection.js';
import { listJobs } from '../jobs.js';

const RECENT_JOBS = 5;

export type Task = SnapshotSchedule | ReplicationTask;

interface StoredStatus {
  readonly jobs: Readonly<Record<'running' | 'pending' | 'finished', readonly Job[]>>;
  readonly alerts: readonly Alert[];
  readonly snapshot_schedules: readonly Task[];
  readonly replication_tasks: readonly Task[];
}

/** While the database is down only the host's own state is known, and `store_error` says why. */
export type Status = Target & { readonly version: string; readonly host: MachineState } & (
    (StoredStatus & { readonly store_error: null }) | { readonly store_error: string }
  );

async function readStored(client: DeckhandClient, machineId: number): Promise<StoredStatus> {
  const jobs = (state: string, limit: number): Promise<Job[]> =>
    listJobs(client, { state, limit: String(limit), machine_id: String(machineId) });
  const tasks = async (path: string): Promise<Task[]> =>
    Object.values(await client.direct.api<IdMap<Task>>('GET', path)).filter(
      (task) => task.machine_id === machineId,
    );
  const [running, pending, finished, alerts, schedules, replications] = await Promise.all([
    jobs('running', 1000),
    jobs('pending', 1000),
    jobs('finished', RECENT_JOBS),
    // With --host, the alerts of the other hosts would only distract.
    listAlerts(client).then((all) =>
      all.filter(({ machine_id: id }) => client.host === undefined || (id ?? machineId) === machineId),
    ),
    tasks('/api/snapshot_schedules/'),
    tasks('/api/replication_tasks/'),
  ]);
  return {
    jobs: { running, pending, finished },
    alerts,
    snapshot_schedules: schedules,
    replication_tasks: replications,
  };
}

export async function readStatus(client: DeckhandClient, target: Target): Promise<Status> {
  const { version } = await client.api('GET', '/api/');
  const host = await client.api('GET', '/api/machine_states/local');
  const known = { ...target, version, host };
  try {
    return { ...known, ...(await readStored(client, host.id)), store_error: null };
  } catch (error) {
    if (!hasStatus(error, 503)) throw error;
    return { ...known, store_error: errorMessage(error) };
  }
}
