import t from 'tap';
import { Scheduler } from '../../../dist/features/scheduling/scheduler.js';
import { Timetable } from '../../../dist/features/scheduling/timetable.js';
import { until } from '../../support/wait.js';

const YEAR = 365 * 86_400;
const now = () => Math.floor(Date.now() / 1000);
const timetable = new Timetable({ timezone: 'UTC' });
for (const frequency of ['hourly', 'yearly']) await timetable.learn(frequency);

function schedule(t, frequency, status) {
  const before = { state: 'idle', last_run: null, last_success: null, scheduled_since: now() - YEAR };
  const task = { definition: { frequency, enabled: true }, status: { ...before, ...status }, runs: [] };
  const source = {
    username: 'clock',
    all: () => [task],
    nameOf: () => 'task',
    setStatus: async (_task, changes) => void Object.assign(task.status, changes),
    run: async (_task, run) => task.runs.push(run) && { state: 'idle' },
  };
  const scheduler = new Scheduler(source, timetable);
  t.teardown(() => scheduler.stop());
  scheduler.start();
  return task;
}

t.test('runs that were missed are made up for once, and the run knows its due time', async (t) => {
  const dueAt = now() - YEAR;
  const task = schedule(t, 'yearly', { next_run: dueAt });
  await until(() => task.runs.length > 0 && task.status.state === 'idle');
  t.match(task.runs, { length: 1, 0: { dueAt, resumed: false, username: 'clock' } });
  t.ok(task.status.next_run > now());
});

t.test('a time that a wrong clock left in the future is not waited for', async (t) => {
  const ahead = now() + YEAR;
  for (const status of [{}, { last_run: ahead }, { last_success: ahead }, { scheduled_since: ahead }]) {
    const task = schedule(t, 'hourly', { next_run: ahead, ...status });
    const { next_run: next, last_run: last, last_success: success, scheduled_since: since } = task.status;
    t.ok(next <= now() + 3600 && Math.max(last, success, since) <= now(), JSON.stringify(status));
  }
  const retry = schedule(t, 'manual', { next_run: ahead });
  await t.resolves(
    until(() => retry.runs.length === 1),
    'a retry is due at once',
  );
});

t.test('a far due time that the frequency asks for stays', async (t) => {
  const next = timetable.next({ frequency: 'yearly', enabled: true }, now());
  t.equal(schedule(t, 'yearly', { next_run: next }).status.next_run, next);
  const afterSmallStep = timetable.next({ frequency: 'hourly', enabled: true }, now() + 7200);
  t.equal(schedule(t, 'hourly', { next_run: afterSmallStep }).status.next_run, afterSmallStep);
});
