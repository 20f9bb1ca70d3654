import t from 'tap';
import { parseRate, parseRetention, parseTarget } from '../../dist/cli/preserver/arguments.js';

const WRONG_CALL = { name: 'UsageError' };

t.test('--keep', async (t) => {
  t.strictSame(parseRetention('24'), { last: 24 });
  t.strictSame(parseRetention('5, daily=14,yearly=0'), { last: 5, daily: 14, yearly: 0 });
  for (const text of ['', 'dayly=7', 'daily', 'daily=-1', 'daily=1.5', '3,last=4', 'constructor=1'])
    t.throws(() => parseRetention(text), WRONG_CALL, text);
});

t.test('--limit', async (t) => {
  t.strictSame(['20000', '500k', '1.5M', '2GiB', 'none'].map(parseRate), [
    20_000,
    512_000,
    1_572_864,
    2 ** 31,
    null,
  ]);
  t.equal(parseRate('10 MiB'), 10 * 2 ** 20, 'as in the config file');
  for (const text of ['', '-1', '1,5M', '10 Mbit', '1e6']) t.throws(() => parseRate(text), WRONG_CALL, text);
});

t.test('a target', async (t) => {
  t.strictSame(parseTarget('vault/a:b c'), { target: 'vault/a:b c' });
  t.strictSame(parseTarget('me@nas:vault/a:b'), { user: 'me', host: 'nas', target: 'vault/a:b' });
  t.strictSame(parseTarget('me@[::1]:vault/a'), { user: 'me', host: '::1', target: 'vault/a' });
  for (const text of ['vault/a@1', 'me@nas:', '@nas:vault/a'])
    t.throws(() => parseTarget(text), WRONG_CALL, text);
});
