import { once } from 'node:events';
import type { Job } from '../clients/library/api-types.js';
import type { DeckhandClient } from '../clients/library/client.js';
import { followJob, type OutputHandler } from '../clients/library/follow-job.js';
import type { IdMap } from '../clients/library/messages.js';
import { errorMessage } from '../common/errors.js';
import { formatAge, formatDuration } from '../common/human.js';
import { quote } from '../common/phrase.js';
import { linkNotes } from './link-notes.js';
import { type Cell, type Output, paint } from './output.js';

const COMMAND_WIDTH = 60;
/** As with env(1) and timeout(1), so that a script can tell them from the job's own codes. */
export const NO_JOB_CODE = 125;
const TIMEOUT_CODE = 124;
/** What main.ts exits with when the reader of the output has gone. */
const BROKEN_PIPE_CODE = 141;

export const MAY_REMAIN = 'Processes that detached themselves from the job may remain';

export async function listJobs(client: DeckhandClient, query: Record<string, string>): Promise<Job[]> {
  const path = `/api/jobs/?${new URLSearchParams(query).toString()}` as const;
  return [...(await client.api('GET', path)).jobs];
}

/** A number is a job's id. Any other word is a name, and means the newest job that has it. */
export async function findJob(client: DeckhandClient, word: string): Promise<Job> {
  if (/^\d+$/.test(word)) return client.api('GET', `/api/jobs/${Number(word)}`);
  const [job] = await listJobs(client, { process_id: word, limit: '1' });
  if (job === undefined) throw new Error(`There is no job called ${quote(word)}`);
  return job;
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

export type HostNames = IdMap<{ readonly name: string }>;

/** Only a fleet needs to say where a job ran. */
export async function hostNames(client: DeckhandClient): Promise<HostNames | undefined> {
  const machines = await client.api('GET', '/api/machines/');
  return Object.keys(machines).length > 1 ? machines : undefined;
}

export function hostOf({ machine_id: id }: Job, hosts: HostNames): Cell {
  return hosts[id]?.name ?? id;
}

export function printJobs(out: Output, jobs: readonly Job[], hosts?: HostNames): void {
  const rows = jobs.map((job) => {
    const command = job.commands.join(' && ');
    const end = job.finished_at ?? Date.now() / 1000;
    return [
      job.id,
      ...(hosts ? [hostOf(job, hosts)] : []),
      jobStatus(job),
      job.username,
      formatAge(job.created_at),
      job.started_at === null ? '' : formatDuration(end - job.started_at),
      command.length > COMMAND_WIDTH ? `${command.slice(0, COMMAND_WIDTH - 1)}…` : command,
    ];
  });
  out.table(['JOB', ...(hosts ? ['HOST'] : []), 'STATE', 'USER', 'SUBMITTED', 'TOOK', 'COMMAND'], rows);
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
  if (job.outcome === 'timed_out') return TIMEOUT_CODE;
  // A killed job may have caught the signal and left with 0.
  return job.outcome === 'succeeded' ? 0 : job.exit_code || NO_JOB_CODE;
}
