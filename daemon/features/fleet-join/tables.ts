import { CUSTOM_PREFIX } from '../alerts/keys.js';
import { type Notice, topicOf } from '../alerts/notifications/notice.js';
import { slotOf } from '../alerts/rows.js';
import { apiKeyCredential, keyIdOf } from '../auth/api-keys.js';
import { type IdMap, mapId } from './ids.js';
import {
  mapAlertContent,
  mapAlertKey,
  mapDocument,
  mapJobName,
  mapOrderFile,
  mapRecord,
} from './references.js';
import type { TextRow } from './types.js';

export interface CopyContext {
  readonly ids: IdMap;
  /** This host's, in the fleet. */
  readonly machineId: number;
  readonly isFirstHost: boolean;
  /** Options for which the fleet's value, or its lack of one, holds. */
  readonly droppedOptions: ReadonlySet<string>;
}

/** `id`, and each column that is named in `REFERENCES`, is mapped without being asked for. */
export interface TableRule {
  /** Further columns that hold the id of a machine. */
  readonly machines?: readonly string[];
  /** JSON columns with ids in them. */
  readonly documents?: readonly string[];
  /** What to do when the fleet has the row, which `findClashes` has allowed by then. */
  readonly onConflict?: string;
  /** Gets the row once the above are mapped. Gives the columns to change, or null to leave it out. */
  edit?(row: TextRow, context: CopyContext, original: TextRow): TextRow | null;
}

function editJson<Value>(text: string | null | undefined, change: (value: Value) => unknown): string {
  return JSON.stringify(change(JSON.parse(text ?? 'null') as Value));
}

function editAlert({ key, content }: TextRow, { ids }: CopyContext): TextRow {
  return {
    key: mapAlertKey(ids, String(key)),
    content: editJson<Record<string, unknown>>(content, (value) => mapAlertContent(ids, String(key), value)),
  };
}

function editJob(row: TextRow, { ids }: CopyContext, original: TextRow): TextRow {
  const { kind, queue = null, commands = null } = row;
  const readsOrder = kind === 'replication' && row.state !== 'finished';
  return {
    id_in_spool: row.id_in_spool ?? original.id ?? null,
    process_id: mapJobName(ids, kind, String(row.process_id)),
    queue: queue && mapJobName(ids, kind, queue),
    commands: readsOrder ? mapOrderFile(ids, String(commands)) : commands,
  };
}

/** A silence for every machine meant this host alone. Stock and custom alerts may be about no machine at all. */
function editSilence(row: TextRow, { ids, machineId, isFirstHost }: CopyContext): TextRow {
  const { key_pattern: pattern = null, machine_id: machine = null } = row;
  const isShared = isFirstHost || ['LowStock', CUSTOM_PREFIX].some((start) => pattern?.startsWith(start));
  return {
    key_pattern: pattern && mapAlertKey(ids, pattern),
    machine_id: machine ?? (isShared ? null : String(machineId)),
  };
}

const KEEP_THE_FLEETS = 'do nothing';

/** In an order that satisfies the foreign keys. */
export const CARRIED: Readonly<Record<string, TableRule>> = {
  machines: {},
  heartbeats: {},
  host_state: {
    documents: ['value'],
    edit: ({ key, value }, { ids }): TextRow =>
      key === 'admin-key-id' ? { value: String(mapId(ids, 'api_keys', Number(value))) } : {},
  },
  users: {},
  api_keys: {},
  ssl_keys: {},
  options: { edit: ({ key }, { droppedOptions }) => (droppedOptions.has(String(key)) ? null : {}) },
  uplinks: {},
  notification_channels: {},
  notifications: {
    machines: ['sender', 'claimed_by'],
    documents: ['notice'],
    edit: ({ notice }) => ({ topic: topicOf(JSON.parse(String(notice)) as Notice) }),
  },
  alerts: {
    machines: ['owner'],
    documents: ['notified'],
    onConflict: `(slot) ${KEEP_THE_FLEETS}`,
    edit(row, context) {
      const edited = editAlert(row, context);
      return { ...edited, slot: slotOf(Number(row.owner), String(edited.key)) };
    },
  },
  alert_changes: { documents: ['steps'] },
  alert_history: { edit: editAlert },
  alert_silences: { edit: editSilence },
  jobs: { documents: ['metadata'], edit: editJob },
  job_schedules: { documents: ['status'] },
  checks: {},
  // Snapshots, holds, bookmarks and properties in ZFS carry a task's random tag, never its id.
  preserver_tasks: {},
  machine_states: {
    edit: ({ state }, { ids }) => ({
      state: editJson<Record<string, unknown>>(state, (value) => mapRecord(ids, 'machines', value)),
    }),
  },
  machine_samples: {},
  disk_samples: {},
  host_log: {},
  inventory_points: {},
  inventory_items: {},
  inventory_stock: { onConflict: KEEP_THE_FLEETS },
  inventory_changes: {},
  spares_taken: { onConflict: KEEP_THE_FLEETS },
  audit_entries: {
    edit: ({ key = null }, { ids }) => ({
      key: key && /^key:\d+$/.test(key) ? apiKeyCredential(mapId(ids, 'api_keys', keyIdOf(key))) : key,
    }),
  },
  audit_usage: { onConflict: '(machine_id, share) do update set bytes = audit_usage.bytes + excluded.bytes' },
};

/** Its rows take new numbers at the end of the fleet's journal: see events.ts. */
export const JOURNAL = 'events';

export const LEFT_BEHIND: Readonly<Record<string, string>> = {
  migrations: 'the fleet has its own',
  journal_head: 'the fleet has its own',
  journal_floor: 'the fleet has its own',
  alert_action_requests: 'requests between daemons, which end with the restart',
};

/** Undefined for a row that the fleet has already. */
export function mapRow(
  table: string,
  original: TextRow,
  references: ReadonlyMap<string, string>,
  context: CopyContext,
): TextRow | undefined {
  const [rule, { ids }, row] = [CARRIED[table] ?? {}, context, { ...original }];
  if (ids.merged[table]?.[Number(row.id)] !== undefined) return undefined;
  for (const [column, target] of references)
    if (row[column]) row[column] = String(mapId(ids, target, Number(row[column])));
  for (const column of rule.documents ?? [])
    if (row[column]) row[column] = editJson(row[column], (value) => mapDocument(ids, value));
  const changes = rule.edit ? rule.edit(row, context, original) : {};
  return changes === null ? undefined : { ...row, ...changes };
}
