import type { ReplicationTask, ScrubSchedule, SnapshotSchedule } from '../../clients/library/api-types.js';
import type { DeckhandClient } from '../../clients/library/client.js';
import type { IdMap } from '../../clients/library/messages.js';
import { quote } from '../../common/phrase.js';
import { actingMachine } from '../hosts.js';

export type { ReplicationTask, ScrubSchedule, SnapshotSchedule };

export interface Tasks {
  snapshot_schedules: SnapshotSchedule;
  scrub_schedules: ScrubSchedule;
  replication_tasks: ReplicationTask;
}

export type Task = Tasks[keyof Tasks];

const NOUNS = { snapshot_schedules: 'snapshot schedule', replication_tasks: 'replication task' } as const;

/** Those of the host that the command acts on: the other machines of a fleet may have datasets of the same names. */
export async function listTasks<Kind extends keyof Tasks>(
  client: DeckhandClient,
  kind: Kind,
): Promise<Tasks[Kind][]> {
  const [machineId, tasks] = await Promise.all([
    actingMachine(client),
    client.direct.api<IdMap<Tasks[Kind]>>('GET', `/api/${kind}/`),
  ]);
  return Object.values(tasks).filter((task) => task.machine_id === machineId);
}

/** No dataset's name starts with a digit. */
export function isId(word: string): boolean {
  return /^\d+$/.test(word);
}

/** By its id or its dataset. Undefined when there is none, and an error when there are several. */
export async function lookUpTask<Kind extends keyof typeof NOUNS>(
  client: DeckhandClient,
  kind: Kind,
  word: string,
): Promise<Tasks[Kind] | undefined> {
  // An id is that of any host's task, unless --host says otherwise.
  const isOfAnyHost = isId(word) && client.host === undefined;
  const tasks = isOfAnyHost
    ? Object.values(await client.api<IdMap<Tasks[Kind]>>('GET', `/api/${kind}/`))
    : await listTasks(client, kind);
  const found = tasks.filter(({ id, dataset }) => word === (isId(word) ? String(id) : dataset));
  if (found.length < 2) return found[0];
  const ids = found.map(({ id }) => id).join(', ');
  throw new Error(`${word} has several ${NOUNS[kind]}s. Name one by its id: ${ids}`);
}

export async function findTask<Kind extends keyof typeof NOUNS>(
  client: DeckhandClient,
  kind: Kind,
  word: string,
): Promise<Tasks[Kind]> {
  const task = await lookUpTask(client, kind, word);
  if (task !== undefined) return task;
  throw new Error(
    `There is no ${NOUNS[kind]} ${isId(word) ? word : `for ${quote(word)}`} on ${client.host ?? 'this host'}`,
  );
}
