// Measures an idle daemon with 1,000 schedules and 1,000 checks, and how soon a due job starts among them. Linux only.
// Usage: node scripts/bench/schedules.js [idle seconds] [due jobs]
import { setTimeout as delay } from 'node:timers/promises';
import { apiClient } from '../../test/support/api.js';
import { TestDaemon } from '../../test/support/daemon.js';
import { finishedJob } from '../../test/support/jobs.js';
import { withDescendants } from '../../test/support/processes.js';
import { until } from '../../test/support/wait.js';
import { against, median } from './support/figures.js';
import { cpuSeconds } from './support/usage.js';

const [IDLE_SECONDS = 120, DUE_JOBS = 10] = process.argv.slice(2).map(Number);
const COUNT = 1000;
const SETTLE_MS = 30_000;

/** A different time for each, and none within the next six hours. */
function frequencyOf(index) {
  return `${index % 60} ${(new Date().getUTCHours() + 7 + Math.floor(index / 60)) % 24} * * *`;
}

async function fill(api) {
  await api.put('/api/options/timezone', { value: 'UTC' });
  const crontab = Array.from({ length: COUNT }, (_, index) => `${frequencyOf(index)} true ${index}`).join(
    '\n',
  );
  const { body } = await api.post('/api/job_schedules/import', { crontab, format: 'user' });
  if (body.schedules?.length !== COUNT) throw new Error(JSON.stringify(body));
  for (let index = 0; index < COUNT; index++) {
    const timing = index % 2 === 0 ? { period: 86_400 } : { frequency: frequencyOf(index) };
    const { status, text } = await api.put('/api/checks/', { name: `check-${index}`, ...timing });
    if (status !== 201) throw new Error(text);
  }
}

async function measureIdle(daemon) {
  await delay(SETTLE_MS);
  const family = () => [...new Set(withDescendants([daemon.pid, daemon.postgresPid]))];
  const before = cpuSeconds(family());
  await delay(IDLE_SECONDS * 1000);
  const percent = ((cpuSeconds(family()) - before) / IDLE_SECONDS) * 100;
  console.log(
    `Idle for ${IDLE_SECONDS} s: ${percent.toFixed(2)}% of a core ${against('under 1', percent < 1)}`,
  );
}

/** From the due time to the moment that the command itself reads off the clock. The first also starts the runner. */
async function measureStarts(api) {
  const { body } = await api.put('/api/job_schedules/', {
    name: 'due',
    frequency: '* * * * * *',
    commands: ['date +%s.%N'],
  });
  const list = async () => (await api.get(`/api/jobs/?schedule_id=${body.id}`)).body.jobs.reverse();
  await delay(DUE_JOBS * 1000);
  await until(async () => (await list()).length >= DUE_JOBS);
  await api.delete(`/api/job_schedules/${body.id}`);
  const delays = [];
  for (const { id, metadata } of await list())
    delays.push((Number((await finishedJob(api, id)).output) - metadata.due_at) * 1000);
  const longest = Math.max(...delays);
  console.log(
    `A due job starts after ${median(delays).toFixed(0)} ms, and at most ${longest.toFixed(0)} ms ${against('under 1000', longest < 1000)}`,
  );
}

const daemon = new TestDaemon();
try {
  const api = await apiClient(await daemon.start());
  await fill(api);
  await daemon.restart();
  console.log(`With ${COUNT} schedules and ${COUNT} checks`);
  await measureIdle(daemon);
  await measureStarts(api);
} finally {
  await daemon.destroy();
}
