import { once } from 'node:events';
import type { Job } from '../clients/library/api-types.js';
import type { DeckhandClient } from '../clients/library/client.js';
import { followJob, type OutputHandler } from '../clients/library/follow-job.js';
import { errorMessage } from '../common/errors.js';
import { formatAge, formatDuration } from '../common/human.js';
import { quote } from '../common/phrase.js';
import {
  actingMachine,
  hostCell,
  hostHeader,
  type HostNames,
  onlyElsewhere,
  requireOfNamedMachine,
} from './hosts.js';
import { linkNotes } from './link-notes.js';
import { type Cell, type Output, paint } from './output.js';

const COMMAND_WIDTH = 60;
/** As with env(1) and timeout(1), so that a script can tell them from the job's own codes. */
export const NO_JOB_CODE = 125;
const TIMEOUT_CODE = 124;
/** What main.ts exits with when the reader of the output has gone. */
export const BROKEN_PIPE_CODE = 141;

export const MAY_REMAIN = 'Processes that detached themselves from the job may remain';

export async function listJobs(client: DeckhandClient, query: Record<string, string>): Promise<Job[]> {
  const path = `/api/jobs/?${new URLSearchParams(query).toString()}` as const;
  return [...(await client.direct.api('GET', path)).jobs];
}

/**
 * A number is a job's id. Any other word is a name, and means the newest job that has it on the host that the command
 * acts on. Only to be read, it may be another host's if this one has none.
 */
export async function findJob(
  client: DeckhandClient,
  word: string,
  purpose: 'read' | 'change' = 'read',
): Promise<Job> {
  if (/^\d+$/.test(word)) {
    const job = await client.direct.api('GET', `/api/jobs/${Number(word)}`);
    return requireOfNamedMachine(client, `Job ${job.id}`, job.machine_id).then(() => job);
  }
  const query = { process_id: word, limit: '1' };
  const [own] = await listJobs(client, { ...query, machine_id: String(await actingMachine(client)) });
  const [job = own] = own === undefined ? await listJobs(client, query) : [];
  if (job === undefined) throw new Error(`There is no job called ${quote(word)}`);
  if (own !== undefined || (purpose === 'read' && client.host === undefined)) return job;
  throw await onlyElsewhere(client, `job called ${quote(word)}`, [job.machine_id]);
}

export function jobStatus({
  state,
  outcome,
  exit_code: code,
}: Pick<Job, 'state' | 'outcome' | 'exit_code'>): Cell {
  if (outcome === null) return paint(state === 'running' ? 'cyan' : 'dim', state);
  if (outcome === 'succeeded') return paint('green', outcome);
  if (outcome === 'timed_out') return paint('red', 'timed out');
  return outcome === 'failed' ? paint('red', `failed (${code})`) : paint('yellow', outcome);
}

/** Deckhand's own programs are known better by their job's name than by their path. */
function describe({ commands, kind, process_id: name }: Job): string {
  const command = commands.join(' && ');
  return kind !== null && kind !== 'job_schedule' && /^\S*node\S* .*\/dist\/\S+\.js\b/.test(command)
    ? name
    : command;
}

export function printJobs(out: Output, jobs: readonly Job[], hosts?: HostNames): void {
  const rows = jobs.map((job) => {
    const command = describe(job);
    const end = job.finished_at ?? Date.now() / 1000;
    return [
      job.id,
      ...hostCell(hosts, job.machine_id),
      jobStatus(job),
      job.username,
      formatAge(job.created_at),
      job.started_at === null ? '' : formatDuration(end - job.started_at),
      command.length > COMMAND_WIDTH ? `${command.slice(0, COMMAND_WIDTH - 1)}…` : command,
    ];
  });
  out.table(['JOB', ...hostHeader(hosts), 'STATE', 'USER', 'SUBMITTED', 'TOOK', 'COMMAND'], rows);
}

/** Passes a job's bytes on as they are, or under `--json` as lines of `{"output": text}`. */
export function outputWriter(out: Output): OutputHandler {
  const decoder = new TextDecoder('utf-8', { ignoreBOM: true });
  return async (bytes) => {
    const piece = out.isJson
      ? `${JSON.stringify({ output: decoder.decode(bytes, { stream: true }) })}\n`
      : bytes;
    if (!process.stdout.write(piece)) await once(process.stdout, 'drain');
  };
}

/** Streams a job's output until it ends, and resolves to the exit code that stands for its outcome. */
export async function attachToJob(client: DeckhandClient, { id }: Job, out: Output): Promise<number> {
  // The first Ctrl-C kills the job and waits for its end. A second one has the default effect.
  process.once('SIGINT', () => {
    out.note(`Killing job ${id}`);
    client.api('POST', `/api/jobs/${id}/kill`).catch((error: unknown) => out.note(errorMessage(error)));
  });
  const sayItGoesOn = (code: number): void => {
    if (code === BROKEN_PIPE_CODE)
      out.note(`The output was closed, but job ${id} goes on. To end it: deckhand kill ${id}`);
  };
  process.once('exit', sayItGoesOn);
  const job = await followJob(client, id, outputWriter(out), { onLink: linkNotes(out) });
  process.off('exit', sayItGoesOn);

  out.result({ job }, () => {
    if (job.outcome === 'timed_out') out.note(`Job ${id} timed out`);
    if (job.outcome === 'killed' || job.outcome === 'interrupted') out.note(`Job ${id} was ${job.outcome}`);
    if (job.processes_may_remain) out.note(MAY_REMAIN);
  });
  return exitCodeOf(job);
}

/** What stands for the outcome of a finished job. */
export function exitCodeOf(job: Job): number {
  if (job.outcome === 'timed_out') return TIMEOUT_CODE;
  // A killed job may have caught the signal and left with 0.
  return job.outcome === 'succeeded' ? 0 : job.exit_code || NO_JOB_CODE;
}
