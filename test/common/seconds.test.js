import t from 'tap';
import { formatSeconds, parseSeconds } from '../../dist/common/seconds.js';
import { seeded } from '../support/random.js';

t.test('times are read exactly, or not at all', async (t) => {
  t.strictSame(
    ['90', '1.5h', '1h30m', '2 Days', '1w', '0.2s'].map(parseSeconds),
    [90, 5400, 5400, 172_800, 604_800, 0.2],
  );
  for (const text of ['', 'h', '1h30', '1M', '5ms', '1:30', '-1', '1,5h'])
    t.equal(parseSeconds(text), undefined, text);
});

t.test('what is shown reads back', async (t) => {
  const random = seeded(1);
  const times = random.array(500, () => random.int(0, 2_000_000) / random.pick([1, 1, 10, 1000]));
  t.strictSame(times.map(formatSeconds).map(parseSeconds), times);
});
