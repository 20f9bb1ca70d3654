import type { Report } from '../protocol.js';
import type { Job, JobOutcome } from '../types.js';

export function started(job: Job): Job {
  return { ...job, state: 'running', steps: [{ logStart: 0 }], startedAt: Date.now() };
}

export function finished(job: Job, outcome: JobOutcome, at = Date.now()): Job {
  return { ...job, state: 'finished', outcome, finishedAt: Math.max(at, job.startedAt ?? job.createdAt) };
}

/** Moves a running job one event closer to the runner's report: to its next command, or to its end. */
export function advanced(job: Job, report: Report): Job | undefined {
  const known = job.steps.length;
  const next = report.steps[known];
  if (next !== undefined)
    return { ...job, steps: [...report.steps.slice(0, known), { logStart: next.logStart }] };
  if (report.end === undefined) return undefined;

  // After a crash the runner's record may know less than the store does.
  const steps = (report.steps.length === known ? report.steps : job.steps).map((step) =>
    step.logEnd === undefined ? { ...step, logEnd: Math.max(step.logStart, report.logSize) } : step,
  );
  const verdict = steps.at(-1)?.exitCode === 0 ? 'succeeded' : 'failed';
  return finished({ ...job, steps }, report.end.how === 'exited' ? verdict : report.end.how, report.end.at);
}
