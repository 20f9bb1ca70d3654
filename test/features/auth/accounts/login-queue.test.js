import { setImmediate as nextTurn } from 'node:timers/promises';
import t from 'tap';
import { LoginQueue } from '../../../../dist/features/auth/accounts/login-queue.js';

function setUp() {
  const queue = new LoginQueue();
  const started = [];
  let open;
  const gate = new Promise((resolve) => (open = resolve));
  const submit = (address) =>
    queue.run(address, () => {
      started.push(address);
      return gate;
    });
  return { queue, started, open, submit };
}

t.test('an address has one turn at a time, and 256 places', async (t) => {
  const { started, open, submit } = setUp();
  const logins = Array.from({ length: 256 }, () => submit('flood'));
  await t.rejects(submit('flood'), { status: 429 });
  logins.push(submit('other'));
  await nextTurn();
  t.same(started, ['flood', 'other']);
  open();
  await Promise.all(logins);
  t.equal(started.length, 257);
});

t.test('8 run and 2048 are queued at most, and places come free again', async (t) => {
  const { started, open, submit } = setUp();
  const logins = Array.from({ length: 2048 }, (_, index) => submit(`peer ${index}`));
  await t.rejects(submit('late'), { status: 429 });
  await nextTurn();
  t.equal(started.length, 8);
  open();
  await Promise.all(logins);
  await t.resolves(submit('late'));
});

t.test('a failure gives its slot and its turn back', async (t) => {
  const { queue } = setUp();
  const failures = Array.from({ length: 20 }, () => queue.run('peer', () => Promise.reject(new Error('no'))));
  await Promise.allSettled(failures);
  t.equal(await queue.run('peer', async () => 'in'), 'in');
});
