import t from 'tap';
import { Locale } from '../../dist/servers/api/locale.js';
import { dayRange, formatLocalTime, isTimeZone, moment } from '../../dist/common/local-time.js';
import { phrase, renderPhrase } from '../../dist/common/phrase.js';

t.test('a day runs from one local midnight to the next', async (t) => {
  for (const [date, zone, start, hours] of [
    ['2024-06-01', 'UTC', '2024-06-01T00:00Z', 24],
    ['2024-06-01', 'Asia/Kathmandu', '2024-05-31T18:15Z', 24],
    ['2024-03-10', 'America/Los_Angeles', '2024-03-10T08:00Z', 23],
    ['2024-11-03', 'America/Los_Angeles', '2024-11-03T07:00Z', 25],
    // Midnight came twice.
    ['2024-11-03', 'America/Havana', '2024-11-03T04:00Z', 25],
    // Midnight was skipped, and then a whole day.
    ['2018-11-04', 'America/Sao_Paulo', '2018-11-04T03:00Z', 23],
    ['2011-12-30', 'Pacific/Apia', '2011-12-30T10:00Z', 0],
    ['9999-12-31', 'Asia/Tokyo', '9999-12-30T15:00Z', 24],
    ['1000-01-01', 'UTC', '1000-01-01T00:00Z', 24],
  ]) {
    const range = dayRange(date, zone);
    t.strictSame(
      [range.start, (range.end - range.start) / 3_600_000],
      [new Date(start), hours],
      `${date} ${zone}`,
    );
  }
});

t.test('local times are YYYY-MM-DD HH:MM', async (t) => {
  const instant = new Date('2024-01-05T23:07:59Z');
  t.equal(formatLocalTime(instant, 'Europe/Rome'), '2024-01-06 00:07');
  const stored = JSON.parse(JSON.stringify(phrase`Since ${moment(instant)}`));
  t.equal(renderPhrase(stored), 'Since 2024-01-05 23:07 UTC');
  t.equal(Locale.english('Asia/Tokyo').text(stored), 'Since 2024-01-06 08:07 Asia/Tokyo');
});

t.test('only IANA names are time zones', async (t) => {
  const names = ['UTC', 'America/Argentina/Buenos_Aires', 'Etc/GMT+5'];
  t.strictSame([...names, '', 'Mars/Base', '+01:00', '../etc/passwd'].filter(isTimeZone), names);
});
