import t from 'tap';
import { Cron } from '../../../dist/features/scheduling/cron.js';
import { parseFrequency } from '../../../dist/features/scheduling/frequency.js';
import { DAY, HOUR, Zone } from '../../../dist/features/scheduling/zone.js';
import { seeded } from '../../support/random.js';

const runs = async (frequency, zone, from, count) => {
  const cron = await parseFrequency(frequency, false);
  let instant = Date.parse(`${from}Z`);
  return Array.from({ length: count }, () =>
    new Date((instant = cron.next(instant, Zone.named(zone)))).toISOString().slice(5, 16),
  );
};

t.test('frequencies', async (t) => {
  const expected = {
    '5min': ['01-01T00:05', '01-01T00:10'],
    '10min': ['01-01T00:10', '01-01T00:20'],
    '30min': ['01-01T00:30', '01-01T01:00'],
    hourly: ['01-01T01:00', '01-01T02:00'],
    hour: ['01-01T01:00', '01-01T02:00'],
    'daily@08': ['01-01T08:00', '01-02T08:00'],
    22: ['01-01T22:00', '01-02T22:00'],
    'weekly@01@03': ['01-05T03:00', '01-12T03:00'],
    'weekly@07@03': ['01-04T03:00', '01-11T03:00'],
    'monthly@31@00': ['01-31T00:00', '03-31T00:00'],
    '0 0 L * *': ['01-31T00:00', '02-28T00:00'],
    '0 0 * * sun#1': ['01-04T00:00', '02-01T00:00'],
    '0 23-1 * * *': ['01-01T01:00', '01-01T23:00'],
    '15min': ['01-01T00:15', '01-01T00:30'],
    '60min': ['01-01T01:00', '01-01T02:00'],
    daily: ['01-02T00:00', '01-03T00:00'],
    Weekly: ['01-04T00:00', '01-11T00:00'],
    MONTHLY: ['02-01T00:00', '03-01T00:00'],
    'Daily@18:30': ['01-01T18:30', '01-02T18:30'],
    'weekly@05@22:05': ['01-02T22:05', '01-09T22:05'],
    'monthly@15@3:45': ['01-15T03:45', '02-15T03:45'],
    '30\t6 \t*\t*\tMON': ['01-05T06:30', '01-12T06:30'],
    '0 0 l JAN,Feb *': ['01-31T00:00', '02-28T00:00'],
    '0 0 3w * *': ['01-02T00:00', '02-03T00:00'],
    '@Daily': ['01-02T00:00', '01-03T00:00'],
    '@weekly': ['01-04T00:00', '01-11T00:00'],
    '0 0 3 * mon': ['01-03T00:00', '01-05T00:00'],
    '0 0 */2 * mon': ['01-05T00:00', '01-19T00:00'],
  };
  for (const [frequency, times] of Object.entries(expected)) {
    t.strictSame(await runs(frequency, 'UTC', '2026-01-01T00:00', 2), times, frequency);
  }
});

t.test('a bad frequency is refused with its name', async (t) => {
  const bad = [
    'daily@24',
    'daily@18:60',
    'daily@6:3',
    '45min',
    '0min',
    'weekly@08@01',
    'monthly@00@01',
    'sync',
    '* *',
    '0 0 30 2 *',
    '0 0 */31 * 1#3',
    '1-99999999999 * * * *',
    `${'1,'.repeat(96)}1 * * * *`,
  ];
  for (const frequency of bad)
    await t.rejects(parseFrequency(frequency, false), { kind: 'invalid', message: frequency.slice(0, 20) });
});

t.test('clock changes', async (t) => {
  const zone = 'America/New_York';
  t.strictSame(
    await runs('30 2 * * *', zone, '2026-03-07T12:00', 2),
    ['03-08T07:00', '03-09T06:30'],
    'a skipped time',
  );
  t.strictSame(
    await runs('30 1 * * *', zone, '2026-10-31T12:00', 2),
    ['11-01T05:30', '11-02T06:30'],
    'a repeated time',
  );
  t.strictSame(
    await runs('30 1 * * *', zone, '2026-11-01T06:10', 1),
    ['11-02T06:30'],
    'asked within the repeat',
  );
  t.strictSame(
    await runs('15 2 * * *', 'Australia/Lord_Howe', '2026-10-03T00:00', 1),
    ['10-03T15:30'],
    'half an hour',
  );
  t.strictSame(
    await runs('daily@00', 'America/Santiago', '2026-09-05T12:00', 2),
    ['09-06T04:00', '09-07T03:00'],
    'no midnight',
  );
});

const CHANGES = [
  ['America/New_York', '2026-03-08'],
  ['America/New_York', '2026-11-01'],
  ['Europe/Berlin', '2026-03-29'],
  ['Europe/Berlin', '2026-10-25'],
  ['America/Santiago', '2026-04-05'],
  ['America/Santiago', '2026-09-06'],
  ['Australia/Lord_Howe', '2026-04-04'],
  ['Australia/Lord_Howe', '2026-10-03'],
  ['Antarctica/Troll', '2026-10-25'],
];

t.test('a daily run happens once on each day around a change, whenever it is asked for', async (t) => {
  const random = seeded(5);
  const faults = [];
  for (const [name, date] of CHANGES) {
    const localDay = new Intl.DateTimeFormat('sv-SE', { timeZone: name });
    for (const hour of [0, 1, 2, 3, 23]) {
      const cron = await Cron.parse(`${random.int(0, 59)} ${hour} * * *`);
      let run = cron.next(Date.parse(date) - 3 * DAY, Zone.named(name));
      for (let day = 0; day < 5; day++) {
        const next = cron.next(run, Zone.named(name));
        const asked = [run + random.int(0, 2 * HOUR), next - random.int(1, 2 * HOUR)];
        const isNextDay = Date.parse(localDay.format(next)) - Date.parse(localDay.format(run)) === DAY;
        if (!isNextDay || asked.some((at) => cron.next(at, Zone.named(name)) !== next))
          faults.push({ name, hour, run });
        run = next;
      }
    }
  }
  t.strictSame(faults, []);
});

t.test('a frequent schedule keeps its pace through a change', async (t) => {
  const cron = await Cron.parse('*/10 * * * *');
  for (const [name, date] of CHANGES) {
    const gaps = new Set();
    for (let run = Date.parse(date) - DAY; run < Date.parse(date) + 2 * DAY;) {
      const next = cron.next(run, Zone.named(name));
      gaps.add(next - run);
      run = next;
    }
    t.strictSame([...gaps], [600_000], `${name} ${date}`);
  }
});
