import { existsSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import t from 'tap';
import { apiClient } from '../../support/api.js';
import { startDaemon } from '../../support/daemon.js';
import { jobClient, makeGate, shell } from '../../support/jobs.js';
import { until } from '../../support/wait.js';

const settings = { JOB_LOGS_TOTAL_SIZE: 25_000, JOB_HISTORY_SIZE: '10K', JOB_HISTORY_DAYS: 2 };
const daemon = await startDaemon(t, { settings });
const [jobs, api] = await Promise.all([jobClient(daemon), apiClient(daemon)]);
const bus = await api.bus();
const logs = join(daemon.stateDir, 'jobs/logs');

const deletion = (id) =>
  bus.next((message) => message.type === 'Job' && message.event === 'delete' && message.id === id);

t.test('past their total size the oldest logs go, and their jobs stay', async (t) => {
  const ids = [];
  while (ids.length < 3) ids.push((await jobs.run('head -c 10000 /dev/zero')).job_id);
  const { object } = await bus.next(({ object }) => object?.log_pruned);
  t.equal(object.id, ids[0]);
  t.strictSame((await api.get(`/api/jobs/${ids[0]}`)).body, object);
  t.equal((await api.get(`/api/jobs/${ids[0]}/log`)).status, 410);
  t.equal((await api.get(`/api/jobs/${ids[1]}/log`)).bytes.length, 10_000);
  t.equal(readdirSync(logs).length, 2);
});

t.test('past the size of the history the oldest finished jobs go, with their logs', async (t) => {
  const gate = makeGate(daemon);
  const held = await jobs.start(shell(gate.wait));
  const ids = [];
  while (ids.length < 10) ids.push((await jobs.run('true')).job_id);
  await deletion(ids[0]);
  const kept = (await api.get('/api/jobs/')).body.jobs;
  t.strictSame(
    kept.map(({ id, state }) => (state === 'running' ? held : id)),
    [...ids.slice(1).reverse(), held],
  );
  t.strictSame(readdirSync(logs), []);
  gate.open();
  await jobs.finished(held);
});

t.test('old jobs go, and so do the logs of no job', async (t) => {
  const { job_id } = await jobs.run('echo old');
  await daemon.sql`update jobs set finished_at = now() - interval '49 hours' where id = ${job_id}`;
  const stray = join(logs, '7-1000.log');
  writeFileSync(stray, 'of another database');
  daemon.process.kill('SIGHUP');
  await deletion(job_id);
  await until(() => !existsSync(stray));
  t.strictSame(readdirSync(logs), []);
});

t.test('after a jump of the clock, no job goes for its age', async (t) => {
  const ids = [(await jobs.run('true')).job_id, (await jobs.run('true')).job_id];
  // As if the clock read a year less until the restart: one job was new then, and one was old already.
  await daemon.sql`update jobs set finished_at = now() - interval '365 days' where id = ${ids[0]}`;
  await daemon.sql`update jobs set finished_at = now() - interval '368 days' where id = ${ids[1]}`;
  await daemon.stop();
  writeFileSync(
    join(daemon.stateDir, 'local/clock.json'),
    JSON.stringify({ seenAt: Date.now() - 365 * 86_400_000 }),
  );
  await daemon.start();
  daemon.process.kill('SIGHUP');
  await until(async () => (await api.get(`/api/jobs/${ids[1]}`)).status === 404);
  t.equal((await api.get(`/api/jobs/${ids[0]}`)).status, 200);
});
