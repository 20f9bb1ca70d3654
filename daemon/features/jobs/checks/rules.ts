import type { Timetable } from '../../scheduling/timetable.js';
import type { Check, CheckStatus, Ping } from './types.js';

/** The sender's clock may be ahead of ours by this much. */
const EARLY_SECONDS = 30;

type Timed = Pick<Check, 'definition' | 'status'>;

/** When the next ping should come. */
export function expectedAt({ definition, status }: Timed, timetable: Timetable): number {
  const { period, frequency } = definition;
  const since = status.waiting_since;
  if (frequency === null) return since + (period ?? Infinity);
  const next = (after: number): number =>
    timetable.next({ frequency, enabled: true }, Math.floor(after)) ?? Infinity;
  const first = next(since);
  if (since !== status.last_ping || first - since > EARLY_SECONDS) return first;
  const second = next(first);
  const wasEarly = first - since <= (second - first) / 10;
  return wasEarly ? second : first;
}

/** When it is late. Never for one that is paused, or whose alert is already raised. */
export function deadlineOf(check: Timed, timetable: Timetable): number {
  const { definition, status } = check;
  if (!definition.enabled || status.state === 'late' || status.state === 'failed') return Infinity;
  return Math.min(expectedAt(check, timetable), status.started_at ?? Infinity) + definition.grace;
}

export function afterPing(
  status: CheckStatus,
  { kind, exitCode, runId, output }: Ping,
  now: number,
): Partial<CheckStatus> {
  if (kind === 'log') return { last_output: output };
  if (kind === 'start') return { started_at: now, run_id: runId ?? null };
  const startedAt = status.run_id === (runId ?? null) ? status.started_at : null;
  // The success of another run leaves the one that started last open.
  const staysOpen = kind === 'success' && runId !== undefined && startedAt === null;
  return {
    state: kind === 'success' ? 'up' : 'failed',
    waiting_since: now,
    is_excused: false,
    last_ping: now,
    last_duration: startedAt === null ? null : Math.max(0, Math.round((now - startedAt) * 1000) / 1000),
    last_exit_code: exitCode ?? null,
    last_output: output,
    ...(!staysOpen && { started_at: null, run_id: null }),
    ...(kind === 'success' && { last_success: now }),
  };
}

/**
 * A ping may have been lost while we were down, so the wait begins anew. A further restart begins it anew only
 * when the ping was due, or a host that restarts every night would never find a weekly check late.
 */
export function afterDowntime(
  check: Timed,
  timetable: Timetable,
  now: number,
): Partial<CheckStatus> | undefined {
  const { definition, status } = check;
  if (deadlineOf(check, timetable) === Infinity) return undefined;
  const hasPeriod = definition.frequency === null;
  const mayComeEarlyBy = hasPeriod ? Math.min(definition.grace, (definition.period ?? 0) / 2) : EARLY_SECONDS;
  const wasDue = now >= expectedAt(check, timetable) - mayComeEarlyBy || status.started_at !== null;
  const clockWentBack = status.waiting_since > now;
  if (!wasDue && !clockWentBack && (status.is_excused || !hasPeriod)) return undefined;
  return { waiting_since: now, is_excused: true, started_at: null, run_id: null };
}
