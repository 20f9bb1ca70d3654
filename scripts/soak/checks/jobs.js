// Every acknowledged job is there, started at most once, ended exactly once, and is reported as it really went.
import { readText } from '../../../dist/clients/library/index.js';
import { expectCopies, readPages, tally } from './tally.js';

const CANNOT_RUN = 126;

/** Resolves to the number of jobs with each outcome. */
export async function checkJobs(client, rig, work, journal, findings) {
  const stored = await readPages(client, '/api/jobs/', 'jobs');
  const copies = tally(stored.map((job) => job.process_id));
  const starts = tally(work.starts());
  for (const [name, { fate }] of work.sent) expectCopies(findings, name, fate, copies.get(name));
  for (const [name, count] of starts) {
    findings.expect(count === 1, 'no job twice', `${name} started ${count} times`);
    findings.expect(copies.has(name), 'writes are kept', `${name} ran, and is not stored`);
  }

  const states = new Map(stored.map(({ id }) => [id, []]));
  for (const { jobId, state } of journal) states.get(jobId)?.push(state);
  const endsStored = new Map(journal.map(({ jobId, storedAt }) => [jobId, storedAt]));
  for (const job of stored) {
    const life = states.get(job.id).join(' ');
    const isWhole = /^pending (running )*finished$/.test(life) && job.state === 'finished';
    findings.expect(isWhole, 'one end', `${job.process_id} is ${job.state} after the events: ${life}`);
    if (job.kind === 'job_schedule') continue;
    const untruth = await findUntruth(
      client,
      rig,
      { ...job, finished_at: trueEnd(job, endsStored.get(job.id)) },
      work.sent.get(job.process_id),
      starts.has(job.process_id),
    );
    findings.expect(!untruth, 'true results', `${job.process_id} ${untruth}: ${JSON.stringify(job)}`);
  }
  return Object.fromEntries(tally(stored.map(({ outcome }) => `jobs ${outcome}`)));
}

/** A job during which the clock went back is given its start as its end, so only its last event tells when that was. */
function trueEnd(job, storedAt) {
  return job.finished_at === job.started_at ? storedAt : job.finished_at;
}

async function findUntruth(client, rig, job, sent, hasStarted) {
  const span = [job.created_at, job.finished_at].map((seconds) => rig.trueTime(seconds * 1000));
  if (job.outcome === 'killed') return !sent.isKilled && 'was not killed';
  if (job.outcome === 'interrupted') return !rig.lostRunnerBetween(...span) && 'did not lose its runner';
  const hadNoRoom = rig.disk.wasUnwritableBetween(...span);
  if (job.exit_code === CANNOT_RUN && hadNoRoom) return hasStarted && 'did start';
  if (!hasStarted) return 'never started';
  if (job.exit_code !== sent.exitCode) return `exited with ${sent.exitCode}`;
  if (sent.output === undefined || hadNoRoom) return false;
  const log = await readText(await client.request('GET', `/api/jobs/${job.id}/log`));
  return log !== sent.output && `did not write ${JSON.stringify(log)}`;
}
