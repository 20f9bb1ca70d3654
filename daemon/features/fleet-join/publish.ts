import type { Fragment } from 'postgres';
import type { Model } from '../../platform/store/journal/types.js';
import type { Transaction } from '../../platform/store/store.js';
import { type Channel, CHANNEL_MODEL, withoutUrl } from '../alerts/notifications/channels.js';
import { type AlertRow, toStored } from '../alerts/rows.js';
import { SILENCE_MODEL } from '../alerts/silences.js';
import { ALERT_MODEL } from '../alerts/view.js';
import { API_KEY_MODEL, apiKeyColumns, USER_MODEL } from '../auth/api-keys.js';
import { itemObjects, pointObjects } from '../inventory/queries.js';
import { ITEM_MODEL, POINT_MODEL } from '../inventory/types.js';
import { CHECK_MODEL, toCheckObject } from '../jobs/checks/model.js';
import type { Check } from '../jobs/checks/types.js';
import { JOB_MODEL, toJobObject } from '../jobs/model.js';
import { fromRow, type JobRow } from '../jobs/rows.js';
import { SCHEDULE_MODEL, toScheduleObject } from '../jobs/schedules/model.js';
import type { JobSchedule } from '../jobs/schedules/types.js';
import { MACHINE_MODEL, machineColumns } from '../machines/machines.js';
import { hostTimeZone } from '../options/current-options.js';
import { OPTION_MODEL, type OptionRow } from '../options/option-store.js';
import { Timetable } from '../scheduling/timetable.js';
import { TASK_MODELS, viewOf } from '../snapshots/tasks/view.js';
import type { Task } from '../snapshots/types.js';
import type { CopyContext } from './tables.js';

/** Tells the fleet's daemons and clients of the rows that this transaction has added. Finished jobs are only history. */
export async function publishAdded(tx: Transaction, { ids, machineId }: CopyContext): Promise<void> {
  const { sql } = tx;
  const isAdded = sql`xmin = pg_current_xact_id()::xid`;
  const added = <Row extends object>(table: string, columns: Fragment = sql`*`): Promise<Row[]> =>
    sql<Row[]>`select ${columns} from ${sql(table)} where ${isAdded}`;
  const publish = (model: Model, objects: readonly object[]): void => {
    for (const object of objects) tx.publish(model, object, true);
  };

  publish(MACHINE_MODEL, await added('machines', machineColumns(sql)));
  publish(USER_MODEL, await added('users', sql`id, username, access_level`));
  publish(API_KEY_MODEL, await added('api_keys', apiKeyColumns(sql)));
  const options = await added<OptionRow>('options');
  publish(
    OPTION_MODEL,
    options.map((option) => (option.kind === 'password' ? { ...option, value: true } : option)),
  );
  publish(CHANNEL_MODEL, (await added<Channel>('notification_channels')).map(withoutUrl));
  publish(SILENCE_MODEL, await added('alert_silences'));
  publish(ALERT_MODEL, (await added<AlertRow>('alerts')).filter(({ dismissed }) => !dismissed).map(toStored));
  const states = await added<{ state: object }>('machine_states');
  publish(
    { type: 'MachineState', level: 'audit' },
    states.map(({ state }) => state),
  );

  const jobs = await sql<
    JobRow[]
  >`select * from jobs where machine_id = ${machineId} and state <> 'finished'`;
  publish(
    JOB_MODEL,
    jobs.map((row) => toJobObject(fromRow(row).job)),
  );
  publish(
    SCHEDULE_MODEL,
    (await added<JobSchedule>('job_schedules')).map((row) => toScheduleObject(row, machineId)),
  );
  for (const task of await added<Task>('preserver_tasks'))
    publish(TASK_MODELS[task.kind], [viewOf({ ...task, machineId })]);
  const [zone] = await sql<{ value: string }[]>`select value from options where key = 'timezone'`;
  const timetable = new Timetable({ timezone: zone?.value ?? hostTimeZone() });
  for (const check of await added<Check>('checks')) {
    if (check.definition.frequency !== null) await timetable.learn(check.definition.frequency);
    publish(CHECK_MODEL, [toCheckObject(check, machineId, timetable)]);
  }

  const addedIds = (table: string): Fragment => sql`id in (select id from ${sql(table)} where ${isAdded})`;
  const restocked = Object.values(ids.merged.inventory_points ?? {});
  tx.publishRows(ITEM_MODEL, itemObjects(sql, addedIds('inventory_items')), true);
  tx.publishRows(POINT_MODEL, pointObjects(sql, addedIds('inventory_points')), true);
  tx.publishRows(POINT_MODEL, pointObjects(sql, sql`id = any(${restocked}::bigint[])`), false);
}
