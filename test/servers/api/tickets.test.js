import { mock } from 'node:test';
import t from 'tap';
import { Tickets } from '../../../dist/servers/api/bus/tickets.js';

const listenerWith = (credential) => ({ session: { caller: { credential } } });

t.test('one key holds at most 1,000 tickets, and they lapse after 30 seconds', async (t) => {
  const [tickets, listener] = [new Tickets(), listenerWith('key:1')];
  mock.timers.enable({ apis: ['setTimeout'] });
  try {
    const held = Array.from({ length: 1000 }, () => tickets.issue(listener));
    t.throws(() => tickets.issue(listener), { status: 429 });
    t.ok(tickets.issue(listenerWith('key:2')));
    mock.timers.tick(29_999);
    t.equal(tickets.redeem(held[0]), listener);
    mock.timers.tick(1);
    t.equal(tickets.redeem(held[1]), undefined);
    t.ok(tickets.issue(listener));
  } finally {
    mock.timers.reset();
  }
});
