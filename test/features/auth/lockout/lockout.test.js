import t from 'tap';
import { Lockout } from '../../../../dist/features/auth/lockout/lockout.js';
import { networkOf } from '../../../../dist/features/auth/lockout/networks.js';

const MINUTE = 60_000;
const address = '192.0.2.7';

function setUp(limit = 3) {
  const clock = { now: MINUTE };
  const lockout = new Lockout(
    { BLACKLIST_AUTH_FAIL_LIMIT: limit, BLACKLIST_AUTH_FAIL_RESET_MINUTES: 10, BLACKLIST_BLOCK_MINUTES: 60 },
    () => clock.now,
  );
  const fail = (times, attempt) => Array.from({ length: times }, () => lockout.failed(attempt));
  const locked = () => lockout.locks().map((lock) => lock.source);
  return { clock, lockout, fail, locked };
}

t.test('a lock from a clock that ran ahead lasts no longer than a new one', async (t) => {
  let now = 0;
  const settings = {
    BLACKLIST_AUTH_FAIL_LIMIT: 5,
    BLACKLIST_AUTH_FAIL_RESET_MINUTES: 10,
    BLACKLIST_BLOCK_MINUTES: 60,
  };
  const lockout = new Lockout(settings, () => now);
  lockout.restore([{ source: '192.0.2.1', until: 1e12 }]);
  t.throws(() => lockout.check({ address: '192.0.2.1' }), { extra: { retry_after: 3600 } });
  now = 3_600_000;
  t.strictSame(lockout.locks(), []);
});

t.test('an address is locked at the limit, for the block time, which retries do not lengthen', async (t) => {
  const { clock, lockout, fail, locked } = setUp();
  fail(2, { address, account: 'root' });
  t.same(locked(), []);
  fail(1, { address });
  t.throws(() => lockout.check({ address }), { status: 429, extra: { retry_after: 3600 } });
  t.doesNotThrow(() => lockout.check({ address: '192.0.2.8' }));
  clock.now += 60 * MINUTE - 1;
  fail(9, { address });
  t.throws(() => lockout.check({ address }), /in 1 min/);
  clock.now += 1;
  t.doesNotThrow(() => lockout.check({ address }));
  fail(2, { address });
  t.same(locked(), [], 'the count starts again');
});

t.test('a quiet spell resets the count', async (t) => {
  const { clock, fail, locked } = setUp();
  fail(2, { address });
  clock.now += 10 * MINUTE;
  fail(2, { address });
  t.same(locked(), []);
  clock.now += 10 * MINUTE - 1;
  fail(1, { address });
  t.same(locked(), [address]);
});

t.test("a success forgives its own failures, and no guess at another account's password", async (t) => {
  const { lockout, fail, locked } = setUp();
  fail(1, { address, account: 'alice' });
  fail(1, { address });
  lockout.succeeded({ address, account: 'alice' });
  fail(2, { address, account: 'root' });
  t.same(locked(), []);
  lockout.succeeded({ address, account: 'alice' });
  lockout.succeeded({ address });
  fail(1, { address, account: 'root' });
  t.same(locked(), [address]);
});

t.test('one expired token counts once', async (t) => {
  const { fail, locked } = setUp();
  fail(20, { address, fingerprint: 'a' });
  fail(20, { address, fingerprint: 'b' });
  t.same(locked(), []);
  fail(1, { address, fingerprint: 'c' });
  t.same(locked(), [address]);
});

t.test('localhost is locked for passwords alone', async (t) => {
  const { lockout, fail } = setUp();
  for (const address of ['127.0.0.1', '::1']) {
    fail(3, { address });
    t.throws(() => lockout.check({ address, account: 'root' }), { status: 429 });
    t.doesNotThrow(() => lockout.check({ address }));
  }
});

t.test('changing address within a network does not escape', async (t) => {
  for (const prefix of ['2001:db8::', '127.0.9.']) {
    const { lockout, fail, locked } = setUp();
    for (let host = 1; host < 30; host++) fail(1, { address: prefix + host, account: 'root' });
    t.same(locked(), []);
    fail(1, { address: `${prefix}30`, account: 'root' });
    t.throws(() => lockout.check({ address: `${prefix}99`, account: 'root' }), { status: 429 });
  }
  t.equal(networkOf('2001:db8:0:1:2:3:4:5'), networkOf('2001:db8:0:1::9'));
  t.not(networkOf('2001:db8::1:2:3:4:5'), networkOf('2001:db8::2:3:4:5'));
  t.equal(networkOf('fe80::1%em0'), 'fe80:0:0:0::/64');
  t.equal(networkOf('a relayed peer'), undefined);
});

t.test('memory is bounded, and a limit of 0 turns the lockout off', async (t) => {
  const { fail, locked } = setUp(1);
  for (let peer = 0; peer <= 10_000; peer++) fail(1, { address: `peer ${peer}` });
  t.equal(locked().length, 10_000);
  t.equal(locked()[0], 'peer 1');

  const off = setUp(0);
  off.fail(100, { address });
  t.same(off.locked(), []);
});
