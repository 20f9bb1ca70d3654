import { readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import t from 'tap';
import { startDaemon } from '../../support/daemon.js';
import { jobClient, journalledStates, makeGate, runnerPid, shell } from '../../support/jobs.js';
import { isAlive, signal } from '../../support/processes.js';
import { until } from '../../support/wait.js';

const daemon = await startDaemon(t, { settings: { JOB_CONCURRENCY: 1 } });
const records = join(daemon.stateDir, 'jobs/records');
const ONCE = ['pending', 'running', 'finished'];

/** One job that is held at a gate, and one that is queued behind it. */
async function heldAndQueued(after = 'true') {
  const jobs = await jobClient(daemon);
  const gate = makeGate(daemon);
  const held = await jobs.start(shell(`echo before; ${gate.wait}; ${after}`));
  const queued = await jobs.start('echo queued');
  await jobs.next(held, (event) => event.seq === undefined);
  return { jobs, gate, held, queued, pid: await gate.reached() };
}

async function startAgain({ seq }) {
  await daemon.start();
  return jobClient(daemon, { since: seq });
}

t.test('a job runs on through a restart', async (t) => {
  const { jobs, gate, held, queued } = await heldAndQueued('echo after');
  await daemon.stop();
  const again = await startAgain(jobs);
  t.has((await again.call('list')).jobs.no_queue, {
    [held]: { state: 'running' },
    [queued]: { state: 'pending' },
  });
  gate.open();
  const event = await again.finished(held);
  t.equal(event[event.cmd_list[0]], 'before\nafter\n');
  await again.finished(queued);
  t.strictSame(await journalledStates(daemon, held), ONCE);
});

t.test('a job that ends while the daemon is dead keeps its true result', async (t) => {
  const { jobs, gate, held, queued } = await heldAndQueued('echo after; exit 7');
  await daemon.kill();
  gate.open();
  await until(() => runnerPid(daemon) === undefined, 'the runner to leave');
  const leftAt = Date.now();
  const again = await startAgain(jobs);
  const event = await again.finished(held);
  t.has(event, { exit_code: 7, outcome: 'failed', [event.cmd_list[0]]: 'before\nafter\n' });
  t.ok(Date.parse(event.time_finished) <= leftAt);
  t.equal((await again.finished(queued)).outcome, 'succeeded');
  t.equal(gate.visitors().length, 1);
  await until(() => readdirSync(records).length === 0, 'the records to be removed');
});

t.test('when the runner dies, its job is ended and reported as interrupted', async (t) => {
  const { jobs, gate, held, queued, pid } = await heldAndQueued();
  signal(runnerPid(daemon), 'SIGKILL');
  const event = await jobs.finished(held);
  t.has(event, { outcome: 'interrupted', [event.cmd_list[0]]: 'before\n' });
  t.notOk('exit_code' in event);
  t.notOk(isAlive(pid));
  t.equal((await jobs.finished(queued)).outcome, 'succeeded');
  t.equal(gate.visitors().length, 1);
});

t.test('with the database down, a kill still works and is stored later', async (t) => {
  const { jobs, held, queued, pid } = await heldAndQueued();
  const bringBack = await daemon.stopDatabase();
  await t.rejects(jobs.start('true', 'refused'), { code: 503 });
  t.strictSame(await jobs.call('kill', { job_id: held }), { killed: { jobs: [held] } });
  await until(() => !isAlive(pid));
  await bringBack();
  t.equal((await jobs.finished(held)).outcome, 'killed');
  await jobs.finished(queued);
  t.strictSame(await journalledStates(daemon, held), ONCE);
  t.strictSame(await journalledStates(daemon, 'refused'), []);
});

t.test('after a reboot a job is never run again, even if its record was lost', async (t) => {
  const { jobs, gate, held, queued, pid } = await heldAndQueued();
  await daemon.sql`update jobs set boot_id = 'an earlier boot' where process_id = ${held}`;
  await daemon.kill();
  for (const victim of [runnerPid(daemon), -pid]) signal(victim, 'SIGKILL');
  rmSync(records, { recursive: true });
  const again = await startAgain(jobs);
  t.equal((await again.finished(held)).outcome, 'interrupted');
  t.equal((await again.finished(queued)).outcome, 'succeeded');
  t.equal(gate.visitors().length, 1);
  await daemon.logged(/was interrupted, and will not run again/);
});

t.test('the active jobs of a restored database never run', async (t) => {
  const { jobs, gate, held, queued, pid } = await heldAndQueued();
  await daemon.kill();
  for (const victim of [runnerPid(daemon), -pid]) signal(victim, 'SIGKILL');
  rmSync(join(daemon.stateDir, 'jobs'), { recursive: true });
  const again = await startAgain(jobs);
  for (const name of [held, queued]) t.equal((await again.finished(name)).outcome, 'interrupted');
  t.strictSame(await journalledStates(daemon, queued), ['pending', 'finished']);
  t.equal(gate.visitors().length, 1);
});
