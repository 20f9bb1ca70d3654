// Where ids are stored outside their own column: in other columns, in JSON, in alert keys and in names.
import { isJsonObject } from '../../common/json.js';
import { CUSTOM_PREFIX } from '../alerts/keys.js';
import { slotOf } from '../alerts/rows.js';
import { type IdMap, mapId } from './ids.js';

type JsonObject = Record<string, unknown>;

/** The table that a column or a JSON field of this name refers to. */
export const REFERENCES: ReadonlyMap<string, string> = new Map(
  Object.entries({
    machines: ['machine_id', 'machineId'],
    users: ['user_id', 'userId'],
    alerts: ['alert_id', 'alertId'],
    notification_channels: ['channel_id', 'channelId'],
    jobs: ['job_id', 'jobId'],
    job_schedules: ['schedule_id', 'scheduleId'],
    checks: ['check_id', 'checkId'],
    preserver_tasks: ['task_id', 'taskId'],
    inventory_points: ['point_id', 'pointId'],
    inventory_items: ['item_id', 'itemId'],
  }).flatMap(([table, names]) => names.map((name) => [name, table] as const)),
);

/** In an alert's key. `id` depends on the family. */
const KEY_REFERENCES: ReadonlyMap<string, string> = new Map([
  ...REFERENCES,
  ['task', 'preserver_tasks'],
  ['item', 'inventory_items'],
  ['JobScheduleAlert?id', 'job_schedules'],
  ['CheckAlert?id', 'checks'],
]);

/** Also for the pattern of a silence. */
export function mapAlertKey(ids: IdMap, key: string): string {
  if (key.startsWith(CUSTOM_PREFIX)) return key;
  return key.replace(
    /(^\w+\?|[&*]\??)(\w+)=(\d+)(?=&|$)/g,
    (whole, family: string, name: string, id: string) => {
      const table = KEY_REFERENCES.get(family + name) ?? KEY_REFERENCES.get(name);
      return table === undefined ? whole : `${family}${name}=${mapId(ids, table, Number(id))}`;
    },
  );
}

/** The name or the queue of a job that the daemon runs for a task. Users' jobs have no kind, and keep their names. */
export function mapJobName(ids: IdMap, kind: unknown, name: string): string {
  if (kind !== 'replication' && kind !== 'snapshot-command') return name;
  return name.replace(
    /^(replication-|verify-|snapshot-)(\d+)/,
    (_whole, start: string, id: string) => start + mapId(ids, 'preserver_tasks', Number(id)),
  );
}

/** For a replication's order file, by its name or in the command that reads it. */
export function mapOrderFile(ids: IdMap, text: string): string {
  return text.replace(/(?<=(?:^|\/replication\/)(?:verify-)?)\d+(?=\.json)/g, (id) =>
    String(mapId(ids, 'preserver_tasks', Number(id))),
  );
}

/** The data of a custom alert is its maker's, unless one of our buttons reads it. */
export function mapAlertContent(ids: IdMap, key: string, content: JsonObject): JsonObject {
  const buttons = (content.actions ?? []) as { action: string }[];
  const isOurs = !key.startsWith(CUSTOM_PREFIX) || buttons.some(({ action }) => action.startsWith('__'));
  return isOurs ? { ...content, data: mapDocument(ids, content.data) } : content;
}

/** An object whose `id` is that of a row in `table`. */
export function mapRecord(ids: IdMap, table: string, record: JsonObject): JsonObject {
  const mapped = mapFields(ids, record);
  return typeof record.id === 'number' ? { ...mapped, id: mapId(ids, table, record.id) } : mapped;
}

function mapAlert(ids: IdMap, key: string, content: JsonObject, alert: JsonObject): JsonObject {
  const mapped = mapRecord(ids, 'alerts', { ...alert, content: null });
  mapped.content = mapAlertContent(ids, key, content);
  if (typeof alert.owner !== 'number') return mapped;
  const owner = mapId(ids, 'machines', alert.owner);
  return { ...mapped, owner, slot: slotOf(owner, mapAlertKey(ids, key)) };
}

function mapJob(ids: IdMap, job: JsonObject): JsonObject {
  const mapped = mapRecord(ids, 'jobs', job);
  for (const name of ['processId', 'queue'])
    if (typeof job[name] === 'string') mapped[name] = mapJobName(ids, job.kind, job[name]);
  return mapped;
}

function mapField(ids: IdMap, name: string, value: unknown): unknown {
  const table = REFERENCES.get(name);
  if (table !== undefined && typeof value === 'number') return mapId(ids, table, value);
  if ((name === 'key' || name === 'key_pattern') && typeof value === 'string') return mapAlertKey(ids, value);
  if (name === 'unstoredKeys') return (value as string[]).map((key) => mapAlertKey(ids, key));
  if (!isJsonObject(value)) return mapDocument(ids, value);
  if (name === 'job' || name === 'last_job') return mapJob(ids, value);
  if (name !== 'remindedAt') return mapDocument(ids, value);
  const times = Object.entries(value).map(([id, at]) => [
    mapId(ids, 'notification_channels', Number(id)),
    at,
  ]);
  return Object.fromEntries(times);
}

function mapFields(ids: IdMap, object: JsonObject): JsonObject {
  return Object.fromEntries(
    Object.entries(object).map(([name, value]) => [name, mapField(ids, name, value)]),
  );
}

/** Any JSON that the daemon itself has written. */
export function mapDocument(ids: IdMap, value: unknown): unknown {
  if (Array.isArray(value)) return value.map((member) => mapDocument(ids, member));
  if (!isJsonObject(value)) return value;
  const { key, content } = value;
  return typeof key === 'string' && isJsonObject(content)
    ? mapAlert(ids, key, content, value)
    : mapFields(ids, value);
}
