import type { Model } from '../../../platform/store/journal/types.js';
import { type OptionsObject, toOptionsObject } from '../model.js';
import type { JobOutcome } from '../types.js';
import type { JobSchedule, ScheduleDefinition } from './types.js';

export const SCHEDULE_MODEL: Model = { type: 'JobSchedule', level: 'audit' };

/** A schedule as the event bus and the API give it. */
export interface ScheduleObject extends Omit<ScheduleDefinition, 'options'>, OptionsObject {
  id: number;
  machine_id: number;
  state: 'idle' | 'running' | 'paused';
  next_run: number | null;
  last_job_id: number | null;
  last_run: number | null;
  last_outcome: JobOutcome | null;
  last_exit_code: number | null;
  last_duration: number | null;
  last_success: number | null;
  last_skipped: number | null;
  last_error: string | null;
  failures: number;
}

export function toScheduleObject({ id, definition, status }: JobSchedule, machineId: number): ScheduleObject {
  const { options, ...fields } = definition;
  const last = status.last_job;
  const resting = definition.enabled ? 'idle' : 'paused';
  return {
    id,
    machine_id: machineId,
    ...fields,
    ...toOptionsObject(options),
    state: status.state === 'running' ? 'running' : resting,
    next_run: status.next_run,
    last_job_id: last?.id ?? null,
    last_run: last && (last.started_at ?? last.finished_at),
    last_outcome: last?.outcome ?? null,
    last_exit_code: last?.exit_code ?? null,
    last_duration: last?.started_at ? Math.round((last.finished_at - last.started_at) * 1000) / 1000 : null,
    last_success: status.last_success,
    last_skipped: status.last_skipped,
    last_error: status.last_error,
    failures: status.failures,
  };
}
