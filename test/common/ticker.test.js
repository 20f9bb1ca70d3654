import { mock } from 'node:test';
import t from 'tap';
import { everySeconds } from '../../dist/common/ticker.js';

t.test('callers share one timer, each at its own period, until they stop', async (t) => {
  const [ticks, calls] = [new Set(), []];
  const set = mock.method(globalThis, 'setInterval', (tick) => (ticks.add(tick), { unref: () => tick }));
  mock.method(globalThis, 'clearInterval', (tick) => ticks.delete(tick));
  const pass = (seconds) => Array.from({ length: seconds }, () => ticks.forEach((tick) => tick()));

  const stopOne = everySeconds(1, () => calls.push(1));
  const stopTwo = everySeconds(2, () => calls.push(2));
  pass(4);
  stopOne();
  pass(2);
  stopTwo();
  const [timers, left] = [set.mock.callCount(), ticks.size];
  mock.restoreAll();
  t.same(calls, [1, 1, 2, 1, 1, 2, 2]);
  t.same({ timers, left }, { timers: 1, left: 0 });
});
