import type { Model } from '../../../platform/store/journal/types.js';
import type { Timetable } from '../../scheduling/timetable.js';
import { deadlineOf } from './rules.js';
import type { Check, CheckFields, CheckStatus } from './types.js';

export const CHECK_MODEL: Model = { type: 'Check', level: 'audit' };

/** A check as the event bus gives it. The API adds `ping_url` for admins. */
export interface CheckObject
  extends CheckFields, Omit<CheckStatus, 'state' | 'waiting_since' | 'is_excused' | 'run_id'> {
  readonly id: number;
  readonly machine_id: number;
  readonly state: CheckStatus['state'] | 'paused';
  readonly late_at: number | null;
}

export function toCheckObject(check: Check, machineId: number, timetable: Timetable): CheckObject {
  const { name, period, frequency, grace, enabled } = check.definition;
  const { state, started_at, last_ping, last_success, last_duration, last_exit_code, last_output } =
    check.status;
  const deadline = deadlineOf(check, timetable);
  return {
    id: check.id,
    machine_id: machineId,
    ...{ name, period, frequency, grace, enabled },
    state: enabled ? state : 'paused',
    late_at: deadline === Infinity ? null : deadline,
    ...{ started_at, last_ping, last_success, last_duration, last_exit_code, last_output },
  };
}
