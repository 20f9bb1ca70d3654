import { findProgram } from '../../../platform/host/programs.js';
import type { Preserver } from '../../../features/replication/preserver.js';
import type { Action, SysadmClass } from '../declare.js';
import { replicationActions } from './lifepreserver/replication.js';
import { scheduleActions } from './lifepreserver/schedules.js';
import { settingActions } from './lifepreserver/settings.js';
import { snapshotActions } from './lifepreserver/snapshots.js';

/** Every reply of this class stands under the name of its action. */
function answeringUnder(name: string, action: Action): Action {
  return { ...action, run: async (input, context) => ({ [name]: await action.run(input, context) }) };
}

export function lifePreserverClass(preserver: Preserver): SysadmClass {
  const actions = [scheduleActions, snapshotActions, replicationActions, settingActions].flatMap((declare) =>
    Object.entries(declare(preserver)),
  );
  return {
    path: 'sysadm/lifepreserver',
    available: () => findProgram('zfs') !== undefined,
    actions: Object.fromEntries(actions.map(([name, action]) => [name, answeringUnder(name, action)])),
  };
}
