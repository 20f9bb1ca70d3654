import t from 'tap';
import { compare, nameIn } from '../../../dist/features/audit/change.js';
import { redact, scrubReason, scrubText } from '../../../dist/features/audit/redact.js';
import { MAX_PER_ADDRESS, MAX_PER_MINUTE, RefusalLimit } from '../../../dist/features/audit/refusal-limit.js';
import { seeded } from '../../support/random.js';

t.test('text is recorded only under a public name', async (t) => {
  const values = {
    name: 'ops',
    count: 3,
    on: true,
    none: null,
    new_field: 'x',
    exclude: ['a'],
    deep: { pool: 'tank', x: 'y' },
  };
  t.strictSame(redact(values), { ...values, new_field: '(hidden)', deep: { pool: 'tank', x: '(hidden)' } });
  t.strictSame(redact({ new_field: 'x', name: 'y' }, { show: ['new_field'], hide: ['name'] }), {
    new_field: 'x',
    name: '(hidden)',
  });
  for (const name of ['password', 'key', 'api_key', 'url', 'ping_url', 'env', 'stdin', 'accessToken', 'pin'])
    t.strictSame(redact({ [name]: { name: 1234 } }, { show: [name] }), { [name]: '(hidden)' }, name);
});

t.test('URLs and keys are taken out of public text', async (t) => {
  const cases = {
    'curl -fsS https://example.test/ping/123 && true': 'curl -fsS https://(hidden) && true',
    [`use dh_${'a'.repeat(43)}.`]: 'use (hidden).',
    'curl -H "Authorization: Bearer abc"': 'curl -H "Authorization: Bearer (hidden)"',
    "env PGPASSWORD='a b' psql": 'env PGPASSWORD=(hidden) psql',
    'tool --password abc --verbose': 'tool --password (hidden) --verbose',
    'zfs destroy tank/home@monday': 'zfs destroy tank/home@monday',
  };
  for (const [text, scrubbed] of Object.entries(cases)) t.equal(scrubText(text), scrubbed);
  t.equal(scrubReason('"a\\"bcd" is wrong', { env: { A: 'a"bcd' } }), '"(hidden)" is wrong');
});

t.test('any JSON gives a bounded record that PostgreSQL takes, without its secrets', async (t) => {
  const random = seeded(14);
  const SECRET = 'hunter2';
  const make = (depth) => {
    if (depth > 4 || random.chance(0.3))
      return random.text(['a', '\0', '\ud83d', '😀', ' ', 'x'.repeat(200)], 8);
    if (random.chance(0.3)) return random.array(random.int(0, depth < 1 ? 80 : 4), () => make(depth + 1));
    const secrets = [
      ['password', SECRET],
      ['env', { name: SECRET }],
      ['odd', [SECRET]],
      ['note', `see https://a/${SECRET}`],
    ];
    const names = ['name', 'commands', '__proto__', 'a\0', 'data'];
    return Object.fromEntries([
      random.pick(secrets),
      ...random.array(3, () => [random.pick(names), make(depth + 1)]),
    ]);
  };
  const records = random.array(300, () => JSON.stringify(redact({ data: make(0) })));
  t.strictSame(
    records.filter((json) => /hunter2|\\u0000|\\ud[89a-f]/.test(json) || json.length > 8000),
    [],
  );
});

t.test('a change shows the fields that differ, and of a large map only those members', async (t) => {
  const items = Object.fromEntries(Array.from({ length: 500 }, (_, id) => [id, 1]));
  t.strictSame(
    compare(
      { name: 'A', retention: { last: 9, daily: 3 }, items },
      { name: 'A', retention: { last: 2, daily: 3 }, items: { ...items, 7: 4 } },
    ),
    {
      old: { retention: { last: 9, daily: 3 }, items: { 7: 1 } },
      new: { retention: { last: 2, daily: 3 }, items: { 7: 4 } },
    },
  );
  t.equal(nameIn({ dataset: 'tank', snap: 'a', user: 'root' }), 'tank@a');
});

t.test('strangers get a bounded number of entries a minute, and the rest is counted', async (t) => {
  const reports = [];
  const limit = new RefusalLimit((...report) => reports.push(report));
  const admitted = (address, count) =>
    Array.from({ length: count }).filter(() => limit.admits(address)).length;
  t.equal(admitted('a', MAX_PER_ADDRESS + 7), MAX_PER_ADDRESS);
  t.equal(admitted('b', 1), 1, 'one address does not hide another');
  limit.endMinute();
  t.strictSame(reports, [[7, { a: 7 }]]);
  t.equal(Array.from({ length: 3000 }).filter((_, n) => limit.admits(`${n}`)).length, MAX_PER_MINUTE);
  limit.endMinute();
  t.strictSame([reports[1][0], Object.keys(reports[1][1]).length], [1000, 20]);
});
