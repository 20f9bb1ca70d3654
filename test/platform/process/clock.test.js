import { setImmediate as nextTurn } from 'node:timers/promises';
import { pino } from 'pino';
import t from 'tap';
import { Clock } from '../../../dist/platform/process/clock.js';
import { seeded } from '../../support/random.js';

const DAY = 86_400_000;
const YEAR = 365 * DAY;
const START = Date.UTC(2026, 0, 1);

/** A host whose clock is `offset` off the true time. */
function startHost() {
  const host = { trueTime: START, offset: 0 };
  const time = { wall: () => host.trueTime + host.offset, monotonic: () => host.trueTime - host.bootedAt };
  host.boot = ({ offFor = 0, offset = host.offset } = {}) => {
    host.clock?.stop();
    Object.assign(host, { trueTime: host.trueTime + offFor, offset });
    host.bootedAt = host.trueTime;
    host.clock = new Clock(host.record, (record) => (host.record = record), pino({ level: 'silent' }), time);
  };
  host.cutoff = () => host.clock.pruneBefore(0).getTime();
  host.boot();
  return host;
}

t.test('a steady clock is believed, also over a night switched off', async (t) => {
  const host = startHost();
  host.trueTime += 40 * DAY;
  host.boot({ offFor: DAY / 2 });
  t.equal(host.clock.pruneBefore(30).getTime(), host.trueTime - 30 * DAY);
  t.ok(host.clock.isSteady);
});

t.test('a boot a year ahead ages nothing, nor do the boots after it', async (t) => {
  const host = startHost();
  for (const offset of [YEAR, YEAR, 0]) {
    host.boot({ offset });
    host.trueTime += DAY;
    t.equal(host.cutoff(), START);
  }
  host.trueTime += 6 * DAY;
  t.equal(host.cutoff(), host.trueTime, 'after a week, the clock is believed again');
});

t.test('what was stamped by a clock that ran behind is not old once that is put right', async (t) => {
  const host = startHost();
  host.boot({ offset: -YEAR });
  host.offset = 0;
  t.equal(host.cutoff(), START - YEAR);
});

t.test('listeners hear of a step, and not of a slew', async (t) => {
  const [host, heard] = [startHost(), []];
  host.clock.onJump((seconds) => heard.push(seconds));
  for (const offset of [2000, 3_602_000, 2000]) {
    host.offset = offset;
    host.cutoff();
    await nextTurn();
  }
  t.strictSame(heard, [3600, -3600]);
});

t.test(
  'whatever the clock does for under a week at a time, the cutoff never passes the true time',
  async (t) => {
    const random = seeded(13);
    const host = startHost();
    let passed = 0;
    for (let round = 0; round < 2000; round++) {
      for (const offset of [random.pick([-1, 1]) * random.int(2, 4000) * DAY, 0]) {
        if (random.chance(0.5)) host.boot({ offset });
        else host.offset = offset;
        host.cutoff();
        host.trueTime += random.int(0, offset === 0 ? 20 : 6) * DAY;
        if (host.cutoff() > host.trueTime) passed++;
      }
    }
    t.equal(passed, 0);
  },
);
