import { exitCodeOf, logSizeOf } from '../../../features/jobs/model.js';
import type { JobEvent } from '../../../features/jobs/types.js';

/** A command's text is a key of the record too. These never are one, even in an event that lacks them. */
const FIXED_KEYS = new Set([
  ...['state', 'process_id', 'cmd_list', 'current_cmd', 'time_started', 'time_finished'],
  ...['job_id', 'outcome', 'exit_code', 'log_size', 'log_offset', 'log_end'],
  ...['seq', 'event_system', 'process_details'],
]);

function isoTime(milliseconds: number | null): string | undefined {
  return milliseconds === null ? undefined : new Date(milliseconds).toISOString();
}

/** The keys that are named after commands. A command that comes twice has its outputs joined. */
function commandKeys({ job, outputs, live }: JobEvent): Map<string, string> {
  const keys = new Map<string, string>();
  for (const { step, text, start, end } of outputs) {
    const command = job.commands[step] ?? '';
    const { logStart, logEnd, dropped } = job.steps[step] ?? {};
    if (!FIXED_KEYS.has(command)) keys.set(command, (keys.get(command) ?? '') + text);
    if (!live && (start !== logStart || end !== logEnd || dropped)) keys.set(`truncated/${command}`, 'true');
  }
  for (const [step, { exitCode }] of job.steps.entries()) {
    if (exitCode !== undefined) keys.set(`return_codes/${job.commands[step]}`, String(exitCode));
  }
  return keys;
}

/** A job as SysAdm describes it. JSON leaves out the fields that are undefined. */
export function jobRecord(event: JobEvent): Record<string, unknown> {
  const { job } = event;
  const fresh = event.live && event.outputs[0];
  return {
    state: job.state,
    process_id: job.processId,
    job_id: job.id,
    cmd_list: job.commands,
    time_started: isoTime(job.startedAt),
    time_finished: isoTime(job.finishedAt),
    current_cmd: job.state === 'running' ? job.commands[job.steps.length - 1] : undefined,
    outcome: job.outcome ?? undefined,
    exit_code: exitCodeOf(job),
    ...(fresh ? { log_offset: fresh.start, log_end: fresh.end } : { log_size: logSizeOf(job) }),
    ...Object.fromEntries(commandKeys(event)),
  };
}
