import { X509Certificate } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import t from 'tap';
import { apiClient } from '../support/api.js';
import { startDaemon } from '../support/daemon.js';
import { startWebReceiver } from '../support/receivers.js';
import { until } from '../support/wait.js';
import { makeWrongClock, withoutFaketime as skip } from '../support/wrong-clock.js';

t.test('a boot a year ahead does no lasting harm', { skip }, async (t) => {
  const clock = await makeWrongClock();
  const settings = { ...clock.settings, STATE_POLL_SECONDS: 1 };
  const daemon = await startDaemon(t, { settings, env: clock.env });
  const [api, receiver] = [await apiClient(daemon), await startWebReceiver(t)];
  const runJob = () => daemon.cli(['run', '--', 'true']);
  const certificate = () => new X509Certificate(readFileSync(join(daemon.stateDir, 'tls/cert.pem')));
  const oldest = async () =>
    (
      await daemon.sql`
        select (select min(seq) from events) as event, (select min(id) from jobs) as job,
          (select min(logged_at) from host_log) as line`
    )[0];
  await api.put('/api/options/notify_channels/', { name: 'Hook', url: receiver.url });
  await runJob();
  const before = await until(async () => (await oldest()).line && oldest());
  const { pin } = daemon;

  await daemon.stop();
  clock.set(366);
  await daemon.start();
  const [{ days }] = await daemon.sql`select extract(epoch from now())::float8 / 86400 as days`;
  t.ok(days - Date.now() / 86_400_000 > 365, 'PostgreSQL is ahead too');
  t.ok(Date.parse(certificate().validFrom) > Date.now());
  receiver.answer = () => 503;
  await api.put('/api/alerts/?notify=1', { key: 'ahead', message: 'Ahead', severity: 'PROBLEM' });
  await until(() => receiver.attempts.length >= 2, 'a retry');
  await runJob();
  await until(
    async () => (await daemon.sql`select from host_log where logged_at > now() - interval '1 day'`).count,
  );

  await daemon.stop();
  clock.set(0);
  receiver.answer = () => 200;
  await daemon.start();
  t.strictSame(await oldest(), before, 'nothing was deleted');
  t.ok(Date.parse(certificate().validFrom) < Date.now(), 'the certificate is valid');
  t.equal(daemon.pin, pin);
  await until(() => receiver.taken.some(({ alert }) => alert.message === 'Ahead'), 'the channel to go on');

  await t.test('nor does a step while it runs', async (t) => {
    const socket = await daemon.connect();
    clock.set(800);
    await until(() => Date.parse(certificate().validFrom) > Date.now(), 'a certificate for that date');
    await runJob();
    t.equal((await daemon.http('GET', '/api/alerts/', { key: socket.token })).status, 200, 'a session lasts');
    clock.set(0);
    await until(() => Date.parse(certificate().validFrom) < Date.now(), 'a valid certificate');
    t.strictSame(await oldest(), before);
    await api.put('/api/alerts/?notify=1', { key: 'after', message: 'After', severity: 'PROBLEM' });
    await until(() => receiver.taken.some(({ alert }) => alert.message === 'After'), 'a message');
  });
});
