import t from 'tap';
import { decodeText } from '../../../dist/common/decode-text.js';
import { nameFor } from '../../../dist/features/jobs/crontab/convert.js';
import { parseCrontab, splitAtPercent } from '../../../dist/features/jobs/crontab/parse.js';
import { parseFrequency } from '../../../dist/features/scheduling/frequency.js';
import { Zone } from '../../../dist/features/scheduling/zone.js';
import { seeded } from '../../support/random.js';

t.test('variables hold for the lines below them, and are never expanded', async (t) => {
  const text = `A=1\n@daily first\n A = ' 2 '\n"B C" =$A # no comment \t\nEMPTY=\n# A=3\n\t@hourly\tX=y second\n`;
  const { entries, problems } = parseCrontab(text);
  t.strictSame(problems, []);
  t.strictSame(
    entries.map(({ line, rest, variables }) => [line, rest, Object.fromEntries(variables)]),
    [
      [2, 'first', { A: '1' }],
      [7, 'X=y second', { A: ' 2 ', 'B C': '$A # no comment', EMPTY: '' }],
    ],
  );
});

t.test('percent signs', async (t) => {
  for (const [text, expected] of [
    ['date +\\%F', { command: 'date +%F' }],
    ['date +%F', { command: 'date +', stdin: 'F\n' }],
    ['mail joe%Joe,%%50\\% off\\n%', { command: 'mail joe', stdin: 'Joe,\n\n50% off\\n\n' }],
    ['find -exec rm {} \\;%', { command: 'find -exec rm {} \\;' }],
    ['a\\\\%b', { command: 'a\\', stdin: 'b\n' }],
  ])
    t.strictSame(splitAtPercent(text), expected, text);
});

t.test('a line that cannot be carried over is named, without quoting what may be a secret', async (t) => {
  const lines = [
    '0 0 * *',
    '60 * * * * x',
    '* * 0 * * x',
    '* * * * fri-mon x',
    '*/0 * * * * x',
    '0~30 * * * * x',
    '@300 x',
    '@often x',
    'export A=hunter2 b c d e',
    'A="hunter2" x',
    '@daily \ufffd',
  ];
  const { entries, problems } = parseCrontab(lines.join('\n'));
  t.strictSame([entries, problems.length], [[], lines.length]);
  t.notMatch(JSON.stringify(problems), /hunter2/);
});

t.test('files from other editors read the same', async (t) => {
  const text = '# é\n5 4 * * sun echo é\n';
  const wide = Buffer.from(`\ufeff${text}`, 'utf16le');
  for (const bytes of [
    Buffer.from(`\ufeff${text}`),
    Buffer.from(text.replaceAll('\n', '\r\n')),
    Buffer.from(text.trim()),
    wide,
    Buffer.from(wide).swap16(),
  ])
    t.strictSame(parseCrontab(decodeText(bytes)), parseCrontab(text));
});

t.test('names come from the program that does the work', async (t) => {
  for (const [command, name] of [
    ['cd /srv && nice -n 19 ./backup.sh --all', 'backup.sh'],
    ['test -x /usr/sbin/anacron || { cd / && run-parts --report /etc/cron.daily; }', 'run-parts-cron.daily'],
    ['LANG=C flock -n /tmp/a.lock /usr/bin/certbot renew', 'certbot'],
    ['$@', 'cron'],
  ])
    t.equal(nameFor(command), name);
});

t.test('a schedule falls due in just the minutes that cron would run its line', async (t) => {
  const random = seeded(18);
  const BOUNDS = [
    [0, 59],
    [0, 23],
    [1, 28],
    [1, 12, 'jan feb mar apr may jun jul aug sep oct nov dec'],
    [0, 7, 'sun mon tue wed thu fri sat'],
  ];
  const makeField = ([low, high, names]) => {
    const spell = (value) =>
      (random.chance(0.5) && names?.split(' ')[value - low]?.toUpperCase()) ||
      (random.chance(0.2) ? `0${value}` : value);
    const values = new Set();
    const ranges = random.array(random.int(1, 2), () => {
      const isStar = random.chance(0.4);
      const from = isStar ? low : random.int(low, high);
      const to = isStar ? (high === 28 ? 31 : high) : random.pick([from, random.int(from, high)]);
      const step = from < to && random.chance(0.4) ? random.pick([2, 3, 7, 90]) : 1;
      for (let value = from; value <= to; value += step) values.add(high === 7 ? value % 7 : value);
      return `${isStar ? '*' : from === to ? spell(from) : `${spell(from)}-${spell(to)}`}${step > 1 ? `/${step}` : ''}`;
    });
    return { text: ranges.join(), values };
  };

  const wrong = [];
  for (let round = 0; round < 150; round++) {
    const fields = BOUNDS.map(makeField);
    const [minutes, hours, days, months, weekdays] = fields.map(({ values }) => values);
    const needsBoth = fields[2].text.startsWith('*') || fields[4].text.startsWith('*');
    const nextByCron = (after) => {
      for (let time = after + 60_000; ;) {
        const date = new Date(time);
        const [byDay, byWeekday] = [days.has(date.getUTCDate()), weekdays.has(date.getUTCDay())];
        if (!months.has(date.getUTCMonth() + 1) || !(needsBoth ? byDay && byWeekday : byDay || byWeekday))
          time += 86_400_000 - (time % 86_400_000);
        else if (hours.has(date.getUTCHours()) && minutes.has(date.getUTCMinutes())) return time;
        else time += 60_000;
      }
    };
    const line = `${fields.map(({ text }) => text).join(random.pick([' ', '\t', '  ']))} true`;
    const cron = await parseFrequency(parseCrontab(line).entries[0].frequency, false).catch(
      (error) => void wrong.push(`${line}: ${error.message}`),
    );
    for (const after of random.array(
      cron ? 4 : 0,
      () => Date.UTC(2030, 0, 1) + random.int(0, 525_600) * 60_000,
    ))
      if (cron.next(after, Zone.named('UTC')) !== nextByCron(after)) wrong.push(line);
  }
  t.strictSame([...new Set(wrong)], []);
});
