import t from 'tap';
import { builtIn, onDatabaseOf, startAlerting } from '../../../support/alerting.js';
import { apiClient } from '../../../support/api.js';
import { MAIN, startDaemon } from '../../../support/daemon.js';
import { startWebReceiver } from '../../../support/receivers.js';
import { releasedMain, withoutReleased as skip } from '../../../support/released.js';
import { until } from '../../../support/wait.js';

t.test('a host of the released build goes on beside a newer one, and then upgrades', { skip }, async (t) => {
  const old = await startDaemon(t, { main: await releasedMain() });
  const api = await apiClient(old);
  const web = await startWebReceiver(t);
  const heard = () =>
    web.taken
      .map(({ event, alert }) => `${event} ${alert.key.split('?')[0]}`)
      .filter((line) => /Job|New|custom/.test(line));
  const listed = async () => Object.values((await api.get('/api/alerts/')).body);
  const drained = () => until(async () => (await old.sql`select from notifications`).length === 0);
  await api.post('/api/options/notify_channels/', { name: 'c', url: web.url });

  web.answer = () => 503;
  await api.put('/api/alerts/?notify=1', { key: 'queued', message: 'm' });
  await until(() => web.attempts.length > 0);
  const newer = await startAlerting(t, { adminKey: old.key, ...onDatabaseOf(old) });
  await newer.call('raise', builtIn('New'));
  await api.post('/api/jobs/', { commands: ['false'] });
  await until(async () => (await listed()).some(({ key }) => key.startsWith('FailedJob')));
  web.answer = () => 200;
  await until(() => heard().length >= 3);
  await drained();
  t.same(heard().sort(), ['raised FailedJobAlert', 'raised New', 'raised custom|queued']);

  const bus = await newer.daemon.connect({
    login: false,
    path: '/socket/event_bus',
    headers: { authorization: `Bearer ${old.key}` },
  });
  const { id } = (await listed()).find(({ key }) => key === 'New');
  await api.delete(`/api/alerts/${id}`);
  await bus.next((message) => message.event === 'delete' && message.id === id);
  await newer.call('raise', builtIn('New', { data: { changed: true } }));
  t.notOk(
    (await listed()).some(({ key }) => key === 'New'),
    'its dismissal holds for the newer host',
  );

  await newer.daemon.stop();
  const failed = (await listed()).find(({ key }) => key.startsWith('FailedJob'));
  await old.stop();
  old.main = MAIN;
  await old.start();
  t.strictSame((await old.http('GET', `/api/alerts/${failed.id}`)).body, failed);
  t.has((await old.http('GET', '/api/options/notify_channels/1')).body, { remind_seconds: null });
  await drained();
  t.equal(heard().length, 3);
});
