import t from 'tap';
import { isCoveredBy } from '../../../dist/common/silences.js';
import { Deadlines } from '../../../dist/features/alerts/deadlines.js';
import { dueReminders } from '../../../dist/features/alerts/notifications/reminders.js';
import { Clock } from '../../../dist/platform/process/clock.js';
import { seeded } from '../../support/random.js';

const [START, DAY, YEAR] = [1_800_000_000, 86_400, 365 * 86_400];

function setUp(t) {
  const time = { wall: START, running: 0 };
  t.capture(Date, 'now', () => time.wall * 1000);
  t.capture(performance, 'now', () => time.running * 1000);
  const clock = new Clock(undefined, () => {}, { warn() {}, info() {} });
  const pass = (seconds) =>
    Object.assign(time, { wall: time.wall + seconds, running: time.running + seconds });
  return { time, pass, deadlines: new Deadlines(clock) };
}

for (const jump of [YEAR, -YEAR]) {
  t.test(
    `a clock that is ${jump / YEAR} year off neither shortens nor lengthens a ttl or a silence`,
    async (t) => {
      const { time, pass, deadlines } = setUp(t);
      const before = () => deadlines.secondsLeft(START, START + 1000);
      t.equal(before(), 1000);
      time.wall += jump;
      t.equal(before(), 1000);
      const stamp = time.wall + 1;
      const during = () => deadlines.secondsLeft(stamp, stamp + 500);
      pass(100);
      t.same([before(), during()], [900, 401]);

      time.wall -= jump;
      t.equal(before(), 900);
      const left = during();
      t.ok(left > 0 && left <= 501);
      pass(501);
      t.ok(during() <= 0);
    },
  );
}

t.test('reminders go by each channel, and a time from the future makes one due', async (t) => {
  const channels = [
    { id: 1, min_severity: 'WARNING', remind_seconds: DAY },
    { id: 2, min_severity: 'PROBLEM', remind_seconds: 3600 },
    { id: 3, min_severity: 'INFO', remind_seconds: null },
    { id: 4, min_severity: null, remind_seconds: 3600 },
  ];
  const alert = { key: 'A', family: 'A', severity: 'PROBLEM', content: {}, notified: { at: START } };
  const due = (fields, now) => dueReminders({ ...alert, ...fields }, channels, now);
  t.notOk(due({}, START + 3599));
  const { notified, channels: first } = due({}, START + 3600);
  t.same(
    [first, due({ notified }, START + 7199), due({ notified }, START + DAY).channels],
    [[2], undefined, [1, 2]],
  );
  t.notOk(due({ severity: 'WARNING' }, START + YEAR));
  t.same(due({ family: null, notified: { at: START, channelId: 4 } }, START + DAY).channels, [4]);

  const recovered = due({ notified: due({}, START + YEAR).notified }, START + 10);
  t.same([recovered.channels, due(recovered, START + 20)], [[1, 2], undefined]);
});

t.test('a pattern matches as a regular expression would', async (t) => {
  const random = seeded(3);
  const faults = [];
  for (let round = 0; round < 5000; round++) {
    const [key_pattern, key] = [random.text('ab?**', 5), random.text('ab?', 6)];
    const expression = new RegExp(`^${key_pattern.replaceAll('?', '\\?').replaceAll('*', '.*')}$`);
    const expected = expression.test(key) || expression.test(key.split('?')[0]);
    if (isCoveredBy({ key_pattern, machine_id: null }, { key, machine_id: 1 }) !== expected)
      faults.push({ key_pattern, key });
  }
  t.same(faults, []);
  t.same(
    [1, 2, null].map((machine_id) =>
      isCoveredBy({ key_pattern: null, machine_id: 1 }, { key: 'a', machine_id }),
    ),
    [true, false, false],
  );
});
