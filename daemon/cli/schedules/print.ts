import type { JobSchedule } from '../../clients/library/api-types.js';
import type { DeckhandClient } from '../../clients/library/client.js';
import { formatAge, formatDuration } from '../../common/human.js';
import { hostCell, hostHeader, hostLabel, hostNames, type HostNames } from '../hosts.js';
import { optionRows } from '../job-options.js';
import { jobStatus } from '../jobs.js';
import { type Cell, type Output, paint } from '../output.js';

export function formatAhead(time: number | null): string {
  return time === null ? '' : `in ${formatDuration(time - Date.now() / 1000)}`;
}

function lastResult({ last_error, last_outcome: outcome, last_exit_code }: JobSchedule): Cell {
  if (last_error !== null) return paint('red', 'could not start');
  return outcome === null ? '' : jobStatus({ state: 'finished', outcome, exit_code: last_exit_code });
}

function stateOf({ state }: JobSchedule): Cell {
  return state === 'idle' ? state : paint(state === 'running' ? 'cyan' : 'yellow', state);
}

export function printSchedules(out: Output, schedules: readonly JobSchedule[], hosts?: HostNames): void {
  const rows = schedules.map((schedule) => [
    schedule.id,
    ...hostCell(hosts, schedule.machine_id),
    schedule.name,
    schedule.frequency,
    stateOf(schedule),
    formatAhead(schedule.next_run),
    formatAge(schedule.last_run),
    lastResult(schedule),
    schedule.last_duration === null ? '' : formatDuration(schedule.last_duration),
  ]);
  out.table(
    ['ID', ...hostHeader(hosts), 'NAME', 'FREQUENCY', 'STATE', 'NEXT', 'LAST RUN', 'RESULT', 'TOOK'],
    rows,
  );
}

/** A row for each of the next times, on the clocks that schedules follow. */
export async function nextRunRows(
  client: DeckhandClient,
  frequency: string,
  count: number,
): Promise<Cell[][]> {
  const query = new URLSearchParams({ frequency, count: String(count) }).toString();
  const { timezone: timeZone, next_runs: times } = await client.direct.api(
    'GET',
    `/api/job_schedules/next_runs?${query}`,
  );
  return times.map((time, index) => {
    const date = new Date(time * 1000);
    const weekday = date.toLocaleString('en', { timeZone, weekday: 'short' });
    return [
      index === 0 ? 'Next runs' : '',
      `${weekday} ${date.toLocaleString('sv-SE', { timeZone })} ${timeZone}`,
    ];
  });
}

export async function printSchedule(
  client: DeckhandClient,
  out: Output,
  schedule: JobSchedule,
): Promise<void> {
  if (out.isJson) return out.result(schedule, () => {});
  const hosts = await hostNames(client);
  const hasRun = schedule.last_job_id !== null;
  out.table(
    [],
    [
      ['Schedule', schedule.id],
      ['Name', schedule.name],
      ...(hosts ? [['Host', hostLabel(hosts, schedule.machine_id)]] : []),
      ['State', stateOf(schedule)],
      ['Frequency', schedule.frequency],
      ...schedule.commands.map((line) => ['Command', line]),
      ...optionRows(schedule),
      ['If still running', schedule.overlap === 'skip' ? 'skip the next run' : 'let the next run wait'],
      ['After downtime', schedule.missed === 'skip' ? 'skip what was missed' : 'run once'],
      ...(schedule.enabled ? await nextRunRows(client, schedule.frequency, 3) : []),
      ...(hasRun
        ? [
            ['Last result', lastResult(schedule)],
            ['Last success', formatAge(schedule.last_success)],
          ]
        : []),
      ...(schedule.last_skipped === null ? [] : [['Last skipped', formatAge(schedule.last_skipped)]]),
      ...(schedule.last_error === null ? [] : [['Could not start', paint('red', schedule.last_error)]]),
    ],
  );
}
