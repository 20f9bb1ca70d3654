// `deckhand run` on several hosts at once.
import type { Job, Machine } from '../clients/library/api-types.js';
import type { DeckhandClient } from '../clients/library/client.js';
import { followJob } from '../clients/library/follow-job.js';
import type { BodyOf } from '../clients/library/operations.js';
import { errorMessage } from '../common/errors.js';
import { escapeControls } from '../common/escape.js';
import type { HostName } from '../common/host-header.js';
import type { Invocation } from './command.js';
import { hostLabel, listMachines, pickMachine } from './hosts.js';
import { BROKEN_PIPE_CODE, exitCodeOf, MAY_REMAIN, NO_JOB_CODE } from './jobs.js';
import { displayWidth, type Output } from './output.js';
import { PrefixedLines } from './prefixed-lines.js';

/** Each takes one of the 128 requests to other hosts that a user may have open, and a kill takes another. */
const MAX_AT_ONCE = 64;

type Request = BodyOf<'POST', '/api/jobs/'>;

interface HostRun {
  readonly machine_id: number;
  readonly host: string;
  job: Job | null;
  /** Null for a job that was left running. */
  exit_code: number | null;
  error: string | null;
}

async function chooseHosts(client: DeckhandClient, wanted: 'all' | readonly HostName[]): Promise<HostRun[]> {
  const machines = await listMachines(client);
  const names = Object.fromEntries(machines.map((machine) => [machine.id, machine]));
  const isHost = ({ online, archived }: Machine): boolean => online !== null && !archived;
  const chosen =
    wanted === 'all' ? machines.filter(isHost) : wanted.map((host) => pickMachine(machines, host));
  if (chosen.length === 0) throw new Error('Every host is archived');
  return [...new Set(chosen)]
    .map(({ id }) => ({
      machine_id: id,
      host: hostLabel(names, id),
      job: null,
      exit_code: null,
      error: null,
    }))
    .sort((a, b) => a.host.localeCompare(b.host, 'en', { numeric: true }));
}

function write(bytes: Buffer | string): Promise<unknown> {
  return new Promise((resolve) => process.stdout.write(bytes, resolve));
}

async function stream(
  client: DeckhandClient,
  run: HostRun,
  { id }: Job,
  prefix: string,
  out: Output,
): Promise<Job> {
  const { host, machine_id } = run;
  const [lines, decoder] = [new PrefixedLines(prefix), new TextDecoder('utf-8', { ignoreBOM: true })];
  const asJson = (bytes: Uint8Array): string =>
    `${JSON.stringify({ host, machine_id, output: decoder.decode(bytes, { stream: true }) })}\n`;
  try {
    return await followJob(client, id, (bytes) => write(out.isJson ? asJson(bytes) : lines.add(bytes)), {
      onLink: (isUp, error) =>
        out.note(`${host}: ${isUp ? 'connected again' : `${errorMessage(error)}; reconnecting`}`),
    });
  } finally {
    await write(lines.end());
  }
}

function describe({ job, exit_code: code, error }: HostRun): string {
  if (job === null) return error ?? '';
  if (error !== null) return `job ${job.id} started, but its end is not known: ${error}`;
  const outcome =
    job.outcome === 'succeeded' || job.outcome === 'failed' ? '' : `, ${job.outcome?.replace('_', ' ')}`;
  return `exit ${code}${outcome} (job ${job.id})${job.processes_may_remain ? `. ${MAY_REMAIN}` : ''}`;
}

function report(runs: readonly HostRun[], out: Output): void {
  const left = runs.flatMap(({ host, job, exit_code: code }) =>
    job && code === null ? [[host, job.id]] : [],
  );
  if (left.length > 0) out.table(['HOST', 'JOB'], left);
  for (const run of runs) if (run.exit_code !== null) out.note(`${run.host}: ${describe(run)}`);
}

/** Resolves to the highest exit code. A host that cannot be reached counts as one that gave none. */
export async function runOnHosts(
  client: DeckhandClient,
  wanted: 'all' | readonly HostName[],
  request: Request,
  { flags, out }: Invocation,
): Promise<number> {
  const runs = await chooseHosts(client, wanted);
  const width = Math.max(...runs.map(({ host }) => displayWidth(escapeControls(host))));
  const [waiting, active] = [[...runs], new Set<number>()];
  let isInterrupted = false;
  const kill = (id: number): void =>
    void client.api('POST', `/api/jobs/${id}/kill`).catch((error: unknown) => out.note(errorMessage(error)));

  const runOne = async (run: HostRun): Promise<void> => {
    if (isInterrupted) throw new Error('Not started');
    const started = await client.on(run.machine_id).api('POST', '/api/jobs/', request);
    run.job = started;
    if (flags.detach) return;
    active.add(started.id);
    if (isInterrupted) kill(started.id);
    const name = escapeControls(run.host);
    const prefix = `${name}${' '.repeat(width - displayWidth(name))} | `;
    const finished = await stream(client, run, started, prefix, out).finally(() => active.delete(started.id));
    Object.assign(run, { job: finished, exit_code: exitCodeOf(finished) });
  };
  const work = async (): Promise<void> => {
    for (let run = waiting.shift(); run !== undefined; run = waiting.shift()) {
      const failed = run;
      await runOne(run).catch((error: unknown) =>
        Object.assign(failed, { error: errorMessage(error), exit_code: NO_JOB_CODE }),
      );
    }
  };

  // The first Ctrl-C kills the jobs and waits for their ends. A second one has the default effect.
  process.once('SIGINT', () => {
    isInterrupted = true;
    if (active.size > 0) out.note(`Killing the jobs ${[...active].join(', ')}`);
    active.forEach(kill);
  });
  process.once('exit', (code) => {
    if (code === BROKEN_PIPE_CODE && active.size > 0)
      out.note(
        `The output was closed, but the jobs go on. To end them: deckhand kill ${[...active].join(' ')}`,
      );
  });
  await Promise.all(runs.slice(0, MAX_AT_ONCE).map(work));
  out.result({ hosts: runs }, () => report(runs, out));
  return Math.max(0, ...runs.map(({ exit_code: code }) => code ?? 0));
}
