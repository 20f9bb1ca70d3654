import { mock } from 'node:test';
import { createClient } from 'deckhand';
import t from 'tap';
import { startCappedDaemon } from '../support/capped.js';
import { until } from '../support/wait.js';

const daemon = await startCappedDaemon(t);

t.test('a stream gives up its link after 45 s of silence, and comes back', async (t) => {
  const client = createClient({ url: daemon.url, pin: daemon.pin, key: daemon.key });
  t.teardown(() => client.close());
  const links = [];
  // Only the clock of the probes is wound on. The daemon and the sockets are real.
  mock.timers.enable({ apis: ['setInterval'] });
  t.teardown(() => mock.timers.reset());
  await client.watch(['dispatcher'], () => {}, {
    onLink: (isUp, error) => links.push(isUp || error.message),
  });
  const linksAfter = async (milliseconds) => {
    mock.timers.tick(milliseconds);
    await new Promise(setImmediate);
    return [...links];
  };

  daemon.process.kill('SIGSTOP');
  const seen = [await linksAfter(44_999), await linksAfter(1)];
  daemon.process.kill('SIGCONT');
  t.strictSame(seen, [[], ['The daemon has stopped answering']]);
  t.ok(await until(() => links.at(-1) === true));
});

t.test('afterwards', (t) => daemon.checkSurvived(t));
