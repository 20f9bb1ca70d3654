import { once } from 'node:events';
import type { DeckhandClient } from '../clients/library/client.js';
import type { OutputHandler } from '../clients/library/follow-job.js';
import type { IdMap, Job } from '../clients/library/messages.js';
import { formatAge, formatDuration } from '../common/human.js';
import { quote } from '../common/phrase.js';
import { type Cell, type Output, paint } from './output.js';

const COMMAND_WIDTH = 60;

export async function listJobs(client: DeckhandClient, query: Record<string, string>): Promise<Job[]> {
  const path = `/api/jobs/?${new URLSearchParams(query).toString()}`;
  return (await client.api<{ jobs: Job[] }>('GET', path)).jobs;
}

/** A number is a job's id. Any other word is a name, and means the newest job that has it. */
export async function findJob(client: DeckhandClient, word: string): Promise<Job> {
  if (/^\d+$/.test(word)) return client.api<Job>('GET', `/api/jobs/${word}`);
  const [job] = await listJobs(client, { process_id: word, limit: '1' });
  if (job === undefined) throw new Error(`There is no job called ${quote(word)}`);
  return job;
}

export function jobStatus({ state, outcome, exit_code: code }: Job): Cell {
  if (outcome === null) return paint(state === 'running' ? 'cyan' : 'dim', state);
  if (outcome === 'succeeded') return paint('green', outcome);
  return outcome === 'failed' ? paint('red', `failed (${code})`) : paint('yellow', outcome);
}

export type HostNames = IdMap<{ readonly name: string }>;

/** Only a fleet needs to say where a job ran. */
export async function hostNames(client: DeckhandClient): Promise<HostNames | undefined> {
  const machines = await client.api<HostNames>('GET', '/api/machines/');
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
