import { mock } from 'node:test';
import { createClient } from 'deckhand';
import t from 'tap';
import { EventStream } from '../../dist/clients/library/stream.js';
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

t.test('the wait before a new try doubles from 0.1 s, and stays at 5 s', async (t) => {
  const tries = [];
  let events;
  const openLink = async (_since, link) => {
    if (events === undefined) events = link;
    else throw new Error(`Try ${tries.push(Date.now())} failed`);
    return { probe() {}, close() {} };
  };
  mock.timers.enable({ apis: ['setTimeout', 'Date'] });
  // The longest waits that chance allows.
  const chance = mock.method(Math, 'random', () => 1);
  const stream = await EventStream.open(openLink, {});
  events.lost(new Error('Lost'));
  while (tries.length < 8) {
    await new Promise(setImmediate);
    mock.timers.tick(100);
  }
  stream.close();
  chance.mock.restore();
  mock.timers.reset();
  t.strictSame(
    tries.map((time, index) => time - (tries[index - 1] ?? 0)),
    [100, 200, 400, 800, 1600, 3200, 5000, 5000],
  );
});

t.test('afterwards', (t) => daemon.checkSurvived(t));
