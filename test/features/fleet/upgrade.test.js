import t from 'tap';
import { LAST_COMPATIBLE_VERSION, listMigrations } from '../../../dist/platform/store/migrate.js';
import { MAIN, startDaemon } from '../../support/daemon.js';
import { startPostgresServer } from '../../support/postgres-server.js';
import { startWebReceiver } from '../../support/receivers.js';
import { releasedMain, withoutReleased as skip } from '../../support/released.js';
import { until } from '../../support/wait.js';

t.test('no migration shuts released hosts out unnoticed', async (t) => {
  t.equal(
    listMigrations().at(-1).version,
    LAST_COMPATIBLE_VERSION,
    'raise it if they can work with the new tables',
  );
});

t.test('a fleet of the released build is upgraded one host at a time', { skip }, async (t) => {
  const server = await startPostgresServer(t);
  const settings = { DATABASE_URL: await server.createDatabase('fleet'), FLEET_SILENT_SECONDS: 6 };
  const main = await releasedMain();
  const old = await startDaemon(t, { main, settings });
  const first = await startDaemon(t, { main, settings });
  const web = await startWebReceiver(t);
  const call = async (daemon, method, path, body) => {
    const reply = await daemon.http(method, path, { body });
    if (reply.status >= 300) throw new Error(`${method} ${path}: ${reply.status} ${reply.text}`);
    return reply.body;
  };
  const messages = (event, isIt) =>
    web.taken.filter((message) => message.event === event && isIt(message.alert));
  const ofJob = (name) => (alert) => alert.data.process_id === name;
  const isUp = (daemon) => until(async () => (await daemon.http('GET', '/api/machines/')).status === 200);
  const alarms = [];
  const alarm = async (daemon, name) => {
    await call(daemon, 'POST', '/api/jobs/', { process_id: name, commands: [`false ${name}`] });
    await until(() => messages('raised', ofJob(name)).length > 0, `the alarm ${name}`);
    alarms.push(name);
  };
  await call(old, 'POST', '/api/options/notify_channels/', { name: 'phone', url: web.url });
  await alarm(old, 'before');

  await t.test('a released host raises and delivers right after the migration', async (t) => {
    first.main = MAIN;
    await first.stop();
    // Its statements are prepared, and its connections still open, as the tables change.
    await alarm(old, 'alone');
    await first.start();
    await isUp(old);
    for (const name of ['after-1', 'after-2', 'after-3']) await alarm(old, name);
    t.same(
      old.log.filter((entry) => /cached plan/.test(JSON.stringify(entry))),
      [],
    );
    await alarm(first, 'upgraded');
  });

  await t.test('it reads what the upgraded host writes', async (t) => {
    const bus = await old.connect({
      login: false,
      path: '/socket/event_bus',
      headers: { authorization: `Bearer ${old.key}` },
    });
    const { id } = await call(first, 'POST', '/api/jobs/', {
      process_id: 'slow',
      commands: ['sleep 60'],
      timeout: 1,
      env: { A: 'b' },
    });
    await call(first, 'PUT', '/api/job_schedules/', { name: 's', commands: ['true'], frequency: 'manual' });
    await call(first, 'PUT', '/api/checks/', { name: 'c', period: 3600 });
    await call(first, 'PUT', '/api/alerts/silences/', { key_pattern: 'Nothing', seconds: 60 });
    await bus.next(({ type, object }) => type === 'PersistentAlert' && object?.data.process_id === 'slow');
    t.has(await call(old, 'GET', `/api/jobs/${id}`), { outcome: 'timed_out' });
    for (const model of [
      'alerts',
      'jobs',
      'machines',
      'machine_states',
      'users',
      'options/notify_channels',
      'replication_tasks',
    ])
      t.equal((await old.http('GET', `/api/${model}/`)).status, 200, model);
    for (const path of ['/api/activity/', '/api/alerts/history/', '/api/machine_states/', '/api/jobs/'])
      t.equal((await first.http('GET', path)).status, 200, `and the other way round: ${path}`);
  });

  await t.test('it restarts, and outlasts a restart of the database', async (t) => {
    await old.restart();
    await alarm(old, 'restarted');
    await server.stop();
    await server.start();
    await Promise.all([old, first].map(isUp));
    await alarm(old, 'reconnected');
    t.pass();
  });

  await t.test("each tells of the other's death, and sends without it", async (t) => {
    const isSilent = (id) => (alert) => alert.key === `SilentHostAlert?machine_id=${id}`;
    for (const [dying, living, id] of [
      [first, old, 2],
      [old, first, 1],
    ]) {
      const before = messages('raised', isSilent(id)).length;
      await dying.kill();
      await until(() => messages('raised', isSilent(id)).length > before, `the alarm about host ${id}`);
      await alarm(living, `without-${id}`);
      if (dying === first) await first.start();
    }
    t.pass();
  });

  await t.test(
    'the last upgrade keeps the alerts, and closes the database to the released build',
    async (t) => {
      old.main = MAIN;
      await old.start();
      await call(old, 'POST', '/api/jobs/', { process_id: 'after-1', commands: ['true'] });
      await until(() => messages('cleared', ofJob('after-1')).length > 0);
      const distinct = (name) => new Set(messages('raised', ofJob(name)).map(({ id }) => id)).size;
      t.same(
        alarms.filter((name) => distinct(name) !== 1),
        [],
        'each alarm came once',
      );
      await t.rejects(startDaemon(t, { main, settings }), /newer than the 9 that this Deckhand knows/);
    },
  );
});
