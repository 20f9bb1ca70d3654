import t from 'tap';
import { resolveTimeRange } from '../../../../dist/servers/sysadm/logs/time-range.js';

process.env.TZ = 'Europe/Berlin';
const now = new Date('2026-03-31T10:00:00Z');
const range = (time_format, start_time, end_time) => {
  const { start, end } = resolveTimeRange({ time_format, start_time, end_time }, now);
  return [start.toISOString(), end.toISOString()];
};

t.test('the default is the last 12 hours', async (t) => {
  const lastHalfDay = ['2026-03-30T22:00:00.000Z', '2026-03-31T10:00:00.000Z'];
  t.strictSame(range(), lastHalfDay);
  t.strictSame(range(undefined, '5', '6'), lastHalfDay, 'times without a format');
  t.strictSame(range('relative_day', '', ''), lastHalfDay, 'a format without times');
});

t.test('numbers', async (t) => {
  t.strictSame(range('time_t_seconds', '1700000000', 1700000001), [
    '2023-11-14T22:13:20.000Z',
    '2023-11-14T22:13:21.999Z',
  ]);
  t.strictSame(range('epoch_mseconds', '1700000000123', '1700000000124'), [
    '2023-11-14T22:13:20.123Z',
    '2023-11-14T22:13:20.124Z',
  ]);
  t.equal(range('relative_second', '-3600')[0], '2026-03-31T09:00:00.000Z');
  t.strictSame(range('relative_second', '60', '3600'), [
    '2026-03-31T08:59:00.000Z',
    '2026-03-31T09:00:00.000Z',
  ]);
  t.equal(range('relative_day', '3')[0], '2026-03-28T11:00:00.000Z', 'days keep the time on the clock');
  t.equal(range('relative_month', '-1')[0], '2026-02-28T11:00:00.000Z', 'a short month');
  t.equal(range('relative_month', '99999')[0], '1970-01-01T00:00:00.000Z');
});

t.test('Qt formats', async (t) => {
  for (const [format, text, expected] of [
    ['yyyy-MM-dd hh:mm:ss', '2026-01-02 03:04:05', '2026-01-02T02:04:05.000Z'],
    ['yyyy-MM-ddTHH:mm:ss.zzzt', '2026-01-02T03:04:05.067-05:30', '2026-01-02T08:34:05.067Z'],
    ['yyyyMMddhhmmt', '202601020304Z', '2026-01-02T03:04:00.000Z'],
    ['ddd MMM d yy h:mm AP', 'Fri Jan 2 26 12:30 AM', '2026-01-01T23:30:00.000Z'],
    [
      "dddd, d. MMMM yyyy 'at' h 'o''clock' ap",
      "Monday, 30. March 2026 at 1 o'clock pm",
      '2026-03-30T11:00:00.000Z',
    ],
  ]) {
    t.equal(range(format, text)[0], expected, format);
  }
});

t.test('a bad time names its field', async (t) => {
  t.throws(() => range('time_t_seconds', 'noon'), /"start_time" "noon".*whole number/);
  t.throws(() => range('epoch_mseconds', '1', '9'.repeat(30)), /"end_time"/);
  t.throws(() => range('yyyy-MM-dd', '2026-02-30'), /"start_time"/);
  t.throws(() => range('yyyy-MM-dd', '2026-02-03 and more'), /"start_time"/);
  t.throws(() => range('relative_week', '1'), /one of time_t_seconds, epoch_mseconds/);
  t.throws(() => range('time_t_seconds', '20', '10'), /is after "end_time"/);
});
