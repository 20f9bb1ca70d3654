import { mkdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import t from 'tap';
import { builtIn, startAlerting } from '../../support/alerting.js';
import { hurry, hurryEnv } from '../../support/hurry.js';
import { startWebReceiver } from '../../support/receivers.js';
import { until } from '../../support/wait.js';

const { daemon, api, call, within, callWithoutStore, knownChannels } = await startAlerting(t, {
  env: hurryEnv(),
});
const web = await startWebReceiver(t);
const { body: channel } = await api.post('/api/options/notify_channels/', { name: 'c', url: web.url });
await until(async () => (await knownChannels()).length > 0);
const local = join(daemon.stateDir, 'local');

const listed = async () => Object.values((await api.get('/api/alerts/')).body);
const history = async (key) => (await api.get(`/api/alerts/history?key=${key}`)).body;
const waiting = async () => (await api.get(`/api/options/notify_channels/${channel.id}/queue`)).body.waiting;
const logLines = (key) => daemon.log.filter(({ alert }) => alert === key).map(({ msg }) => msg);

/** All that has arrived, once a last message shows that nothing else is on its way. */
async function heardInAll() {
  await call('raise', builtIn('Last'));
  await until(async () => web.taken.at(-1)?.alert.key === 'Last' && (await waiting()) === 0);
  await call('forget', 'Last');
  return web.taken
    .splice(0)
    .slice(0, -1)
    .map(({ event, alert }) => `${event} ${alert.key}`);
}

t.test(
  'with the database stopped, alerts are sent, and later recorded without being sent again',
  async (t) => {
    await call('raise', builtIn('Dismissed'));
    await api.post('/api/alerts/clear');
    await api.put('/api/alerts/silences/', { key_pattern: 'Silenced', seconds: 600 });
    const startDatabase = await daemon.stopDatabase();
    t.equal((await api.put('/api/alerts/', { key: 'k', message: 'm' })).status, 503);
    for (const key of ['Dismissed', 'Silenced', 'Brief']) await call('raise', builtIn(key));
    await call('clear', 'Brief');
    for (let poll = 0; poll < 3; poll++) await call('raise', builtIn('Lasting'));
    await until(() => web.taken.length === 4);
    t.equal(web.taken[3].alert.id, 0, 'it has no id yet');

    await t.test('also after a crash and a start without it', async () => {
      web.answer = () => 503;
      await call('raise', builtIn('Unsent'));
      await daemon.kill();
      web.answer = () => 200;
      await daemon.start();
      for (const key of ['Dismissed', 'Silenced', 'Lasting', 'Unsent', 'Later'])
        await callWithoutStore('raise', builtIn(key));
      await until(() => web.taken.length === 6);
    });

    await startDatabase();
    await call('clear', 'Silenced');
    t.same(
      await heardInAll(),
      ['Dismissed', 'Brief']
        .map((key) => `raised ${key}`)
        .concat('cleared Brief', 'raised Lasting', 'raised Unsent', 'raised Later'),
    );
    t.has(
      await listed(),
      ['Lasting', 'Unsent', 'Later'].map((key) => ({ key, times_seen: 1 })),
    );
    t.match(await history('Brief'), [{ outcome: 'cleared', raised_at: web.attempts[1].body.timestamp }]);
    t.same(logLines('Lasting'), ['Alert WARNING: Lasting']);
  },
);

t.test('a database that hangs holds up no alarm, even with nowhere to write', async (t) => {
  // A folder in the place of its temporary file makes every save fail, for root too.
  mkdirSync(join(local, 'alerts.json.new'));
  const lock = await daemon.sql.reserve();
  await lock`select pg_advisory_lock('alerts'::regclass::oid::bigint)`;
  await call('raise', builtIn('Hung'));
  await call('clear', 'Lasting');
  await until(() => web.taken.length === 2);
  await daemon.logged(/Cannot save to/);
  await lock`select pg_advisory_unlock_all()`;
  lock.release();
  t.same(await heardInAll(), ['raised Hung', 'cleared Lasting']);

  await daemon.kill();
  rmSync(join(local, 'alerts.json.new'), { recursive: true });
  await daemon.start();
  for (let poll = 0; poll < 2; poll++) await call('raise', builtIn('Hung'));
  await call('clear', 'Lasting');
  t.same(
    await heardInAll(),
    ['raised Hung'],
    'a recovery may have gone unrecorded, so an open alert is told once more',
  );
});

t.test('one damaged table holds up no alarm', async (t) => {
  await daemon.sql`alter table alerts rename to damaged`;
  await call('raise', builtIn('Damaged'));
  await until(() => web.taken.length === 1);
  await daemon.sql`alter table damaged rename to alerts`;
  await until(async () => (await listed()).some(({ key }) => key === 'Damaged'));
  t.same(await heardInAll(), ['raised Damaged']);
});

t.test('what a transaction raised outlasts a crash at its commit', async (t) => {
  await t.rejects(within('crash', 'raise', builtIn('Committed', { occurrence: '1' })));
  await daemon.exited;
  await daemon.start();
  t.same(await heardInAll(), ['raised Committed']);
  t.same([...(await daemon.sql`select from alert_changes`)], []);
});

t.test('either record restores the other', async (t) => {
  web.answer = () => 503;
  await call('raise', builtIn('Waiting'));
  const before = await listed();
  await daemon.stop();
  rmSync(join(local, 'alerts.json'));
  web.answer = () => 200;
  await daemon.start();
  await call('raise', builtIn('Waiting'));
  t.same(await heardInAll(), ['raised Waiting']);
  t.strictSame(await listed(), before);

  // As after the restore of an older backup.
  await daemon.sql`delete from alerts where key = 'Waiting'`;
  await daemon.restart();
  await call('raise', builtIn('Waiting'));
  t.same(await heardInAll(), []);
  t.has((await listed()).at(-1), { key: 'Waiting', timestamp: before.at(-1).timestamp });
});

t.test('an open PROBLEM is reminded of without the database', async (t) => {
  await daemon.sql`update notification_channels set remind_seconds = 0`;
  await api.put('/api/alerts/silences/', { key_pattern: 'Makes it read the channels anew', seconds: 600 });
  await call('raise', builtIn('Open', { severity: 'PROBLEM' }));
  await until(() => web.taken.length > 0);
  const startDatabase = await daemon.stopDatabase();
  await hurry(daemon, 60);
  t.match(await until(() => web.taken[1]), {
    reminder: true,
    text: /Open \(reminder\)$/,
    alert: web.taken[0].alert,
  });
  await startDatabase();
});
