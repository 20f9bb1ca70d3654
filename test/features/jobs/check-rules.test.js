import t from 'tap';
import { afterDowntime, afterPing, deadlineOf } from '../../../dist/features/jobs/checks/rules.js';
import { Timetable } from '../../../dist/features/scheduling/timetable.js';

const [HOUR, DAY] = [3600, 86_400];
const MIDNIGHT = Date.UTC(2030, 0, 7) / 1000;
const timetable = new Timetable({ timezone: 'UTC' });
await timetable.learn('daily@03');

function checkWith(definition, pingedAt) {
  const check = {
    definition: { period: null, frequency: null, grace: 600, enabled: true, ...definition },
    status: { started_at: null, run_id: null },
  };
  const apply = (changes) => Object.assign(check.status, changes);
  const ping = (time, kind = 'success', runId = undefined) =>
    apply(afterPing(check.status, { kind, runId, output: '' }, time));
  ping(pingedAt);
  return {
    ping,
    status: check.status,
    restart: (time) => apply(afterDowntime(check, timetable, time)),
    deadline: () => deadlineOf(check, timetable),
  };
}

t.test('a ping from a clock that is a little ahead counts for its time', async (t) => {
  const due = MIDNIGHT + 3 * HOUR;
  t.equal(checkWith({ frequency: 'daily@03' }, due - 2).deadline(), due + DAY + 600);
  t.equal(checkWith({ frequency: 'daily@03' }, due - 60).deadline(), due + 600);
});

t.test('downtime excuses only the pings that it can have swallowed', async (t) => {
  const due = MIDNIGHT + 3 * HOUR;
  const timed = checkWith({ frequency: 'daily@03' }, MIDNIGHT);
  timed.restart(due - HOUR);
  t.equal(timed.deadline(), due + 600);
  timed.restart(due + 60);
  t.equal(timed.deadline(), due + DAY + 600);

  const weekly = checkWith({ period: 7 * DAY }, MIDNIGHT);
  for (let day = 0.5; day < 7; day += 0.9) weekly.restart(MIDNIGHT + day * DAY);
  t.equal(weekly.deadline(), MIDNIGHT + 7.5 * DAY + 600, 'restarts do not put it off for ever');
  weekly.restart(MIDNIGHT + 8 * DAY);
  t.equal(weekly.deadline(), MIDNIGHT + 15 * DAY + 600);
});

t.test('a ping under a wrong clock does not put the next one off', async (t) => {
  const check = checkWith({ frequency: 'daily@03' }, MIDNIGHT + 365 * DAY);
  check.restart(MIDNIGHT);
  t.equal(check.deadline(), MIDNIGHT + 3 * HOUR + 600);
});

t.test('runs that overlap are told apart by their ids', async (t) => {
  const check = checkWith({ period: DAY }, MIDNIGHT);
  check.ping(MIDNIGHT + 10, 'start', 'a');
  check.ping(MIDNIGHT + 20, 'start', 'b');
  check.ping(MIDNIGHT + 30, 'success', 'a');
  t.equal(check.deadline(), MIDNIGHT + 620);
  check.ping(MIDNIGHT + 50, 'success', 'b');
  t.has(check.status, { last_duration: 30, started_at: null });
});
