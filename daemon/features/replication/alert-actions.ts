import type { Alerts } from '../alerts/types.js';
import { VERIFY_ACTION } from './copy-alerts.js';
import type { Preserver } from './preserver.js';
import { type Repair, REPAIRS } from '../snapshots/types.js';
import { REPAIR_ACTIONS, RETRY_ACTION } from '../snapshots/reporting/alerts.js';

/** Each starts a run and does not wait for it. The alert clears when the run succeeds. */
export function defineAlertActions(alerts: Alerts, { tasks, scheduler, verifications }: Preserver): void {
  const define = (name: `__${string}`, repair?: Repair): void =>
    alerts.defineAction(name, {
      level: 'admin',
      async run({ data }, { username }) {
        const task = tasks.get(Number(data.task_id));
        if (task === undefined) throw new Error('The task of this alert has been deleted');
        await scheduler.runTask(task, username, repair);
      },
    });
  alerts.defineAction(VERIFY_ACTION, {
    level: 'admin',
    async run({ data }, { username }) {
      const task = tasks.get(Number(data.task_id));
      if (task?.kind !== 'replication') throw new Error('The task of this alert has been deleted');
      await verifications.verifyNow(task, username);
    },
  });
  define(RETRY_ACTION);
  for (const repair of REPAIRS) define(REPAIR_ACTIONS[repair], repair);
}
