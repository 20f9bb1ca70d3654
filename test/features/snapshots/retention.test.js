import t from 'tap';
import { applyRetention, RULES } from '../../../dist/features/snapshots/retention.js';
import { Zone } from '../../../dist/features/scheduling/zone.js';
import { seeded } from '../../support/random.js';

const seconds = (time) => Date.parse(`${time}Z`) / 1000;
const survivors = (times, retention, zone) => {
  const keptBy = applyRetention(times, retention, Zone.named(zone));
  return times.filter((_, index) => keptBy[index].length > 0);
};

t.test('each tier keeps the newest snapshot of its periods, by the clocks of the zone', async (t) => {
  const times = [
    '2025-12-28T22:00',
    '2025-12-28T23:30',
    '2025-12-31T22:30',
    '2025-12-31T23:10',
    '2025-12-31T23:50',
  ].map(seconds);
  t.strictSame(
    applyRetention(
      times,
      { last: 2, hourly: 2, daily: 3, weekly: 2, monthly: 2, yearly: 9 },
      Zone.named('Europe/Berlin'),
    ),
    [['weekly'], ['daily'], ['hourly', 'daily', 'monthly', 'yearly'], ['last'], [...RULES]],
  );
});

t.test('an hour that the clocks show twice counts twice', async (t) => {
  const times = ['2026-11-01T04:30', '2026-11-01T05:30', '2026-11-01T06:30'].map(seconds);
  t.strictSame(survivors(times, { hourly: 3 }, 'America/New_York'), times);
});

t.test('properties', async (t) => {
  const random = seeded(11);
  const broken = new Set();
  const check = (property, holds) => holds || broken.add(property);
  const same = (a, b) => a.join() === b.join();

  for (let round = 0; round < 200; round++) {
    const zone = ['UTC', 'America/New_York', 'Asia/Kathmandu', 'Australia/Lord_Howe'][Math.floor(round / 50)];
    const longestStep = [600, 7200, 200_000, 5_000_000][round % 4];
    let time = seconds('2026-01-01T00:00') + random.int(0, 30_000_000);
    const times = Array.from({ length: random.int(1, 60) }, () => (time += random.int(1, longestStep)));
    const retention = Object.fromEntries(RULES.map((rule) => [rule, Math.max(0, random.int(-3, 6))]));
    const kept = survivors(times, retention, zone);

    check('the newest stays', kept.includes(times.at(-1)));
    check(
      'the last n stay',
      times.slice(Math.max(0, times.length - retention.last)).every((each) => kept.includes(each)),
    );
    check(
      'no more stay than the rules add up to',
      kept.length <= Object.values(retention).reduce((a, b) => a + b, 1),
    );
    check('a second prune destroys nothing', same(survivors(kept, retention, zone), kept));

    const rule = RULES[random.int(0, 5)];
    const more = survivors(times, { ...retention, [rule]: retention[rule] + 1 }, zone);
    check(
      'a higher count loses nothing',
      kept.every((each) => more.includes(each)),
    );

    const stepwise = times.reduce((left, each) => survivors([...left, each], retention, zone), []);
    check('pruning after each snapshot ends as pruning once does', same(stepwise, kept));

    const localDay = new Intl.DateTimeFormat('sv-SE', { timeZone: zone });
    const newestByDay = [...new Map(times.map((each) => [localDay.format(each * 1000), each])).values()];
    check(
      'days are those of the calendar',
      same(survivors(times, { daily: 4 }, zone), newestByDay.slice(-4)),
    );
  }
  t.strictSame([...broken], []);
});
