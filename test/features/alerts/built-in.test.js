import t from 'tap';
import { moment } from '../../../dist/common/local-time.js';
import { phrase } from '../../../dist/common/phrase.js';
import { builtIn, startAlerting } from '../../support/alerting.js';
import { seeded } from '../../support/random.js';
import { startWebReceiver } from '../../support/receivers.js';
import { until } from '../../support/wait.js';

const { daemon, api, call, within, machineId } = await startAlerting(t);
const bus = await api.bus({ types: 'PersistentAlert' });

const listed = async (options) => Object.values((await api.get('/api/alerts/', options)).body);
const find = async (key, options) => (await listed(options)).find((alert) => alert.key === key);
const raise = (key, fields) => call('raise', builtIn(key, fields)).then(() => find(key));
const deletion = ({ id }) => bus.next((message) => message.event === 'delete' && message.id === id);
const logLines = (key) => daemon.log.filter(({ alert }) => alert === key).map(({ msg }) => msg);

t.test('raised once, updated while it lasts, and cleared', async (t) => {
  const first = await raise('Life');
  t.has(first, { message: 'Life', severity: 'WARNING', machine_id: machineId, times_seen: 1, ttl: null });
  t.strictSame(await raise('Life'), first, 'a poll that finds the same changes nothing');

  const updated = await raise('Life', { data: { percent: 92 } });
  t.has(updated, { id: first.id, timestamp: first.timestamp, times_seen: 2, data: { percent: 92 } });
  t.ok(updated.last_seen > first.last_seen);

  await call('clear', 'Life');
  await deletion(first);
  t.same(await listed(), []);
  const published = bus.messages.filter(({ object }) => object?.key === 'Life');
  t.strictSame(
    published.map((message) => [message.new, message.object]),
    [
      [true, first],
      [false, updated],
    ],
  );
  await daemon.logged(/Alert cleared: Life/);
  t.same(logLines('Life'), ['Alert WARNING: Life', 'Alert cleared: Life']);
});

t.test('a dismissed alert stays away until its cause changes, it gets worse, or it ends', async (t) => {
  const dismiss = async ({ id }) => t.equal((await api.delete(`/api/alerts/${id}`)).status, 204);
  const first = await raise('Disk', { cause: 'a' });
  await dismiss(first);
  await deletion(first);
  t.equal((await api.delete(`/api/alerts/${first.id}`)).status, 404);
  t.notOk(await raise('Disk', { cause: 'a' }));
  t.notOk(await raise('Disk', { cause: 'a', severity: 'INFO', data: { n: 1 } }));
  t.notOk(await raise('Disk', { cause: 'a' }), 'back at the severity that was dismissed');

  const second = await raise('Disk', { cause: 'b' });
  t.ok(second.id > first.id && second.times_seen === 1);
  await api.post('/api/alerts/clear');
  t.notOk(await raise('Disk', { cause: 'b' }));
  await dismiss(await raise('Disk', { cause: 'b', severity: 'PROBLEM' }));

  await call('clear', 'Disk');
  t.ok(await raise('Disk', { cause: 'b', severity: 'PROBLEM' }));
  await call('clear', 'Disk');
});

t.test('expiry acts as a dismissal, which is forgotten in the end', async (t) => {
  const news = builtIn('News', { cause: 'a', ttlSeconds: 0.05 });
  await call('raise', news);
  await deletion((await bus.next(({ object }) => object?.key === 'News')).object);
  t.notOk(await raise('News', { ...news, ttlSeconds: 600 }));

  await daemon.sql`update alerts set expires_at = 1 where key = 'News'`;
  await api.put('/api/alerts/', { key: 'wakes the expiry', message: 'm', ttl: 0 });
  await until(async () => (await daemon.sql`select from alerts`).length === 0);
  const back = await raise('News', { ...news, ttlSeconds: 600 });
  t.equal(back.ttl, 600);
  t.ok((await raise('News', { cause: 'b', ttlSeconds: 600 })).ttl > 600, 'a new cause starts the time anew');
  await call('clear', 'News');
});

t.test('a custom alert cannot take the place of a built-in one', async (t) => {
  const own = await raise('Taken');
  await api.put('/api/alerts/', { key: 'Taken', message: 'm', severity: 'PROBLEM' });
  t.strictSame(await find('Taken'), own);
  t.same(await call('countBySeverity'), { INFO: 0, REPORT: 0, WARNING: 1, PROBLEM: 1 });
  await api.post('/api/alerts/clear');
});

t.test('an alert in a transaction shares its fate', async (t) => {
  await within('rollback', 'raise', builtIn('Tx'));
  t.notOk(await find('Tx'));
  await within('commit', 'raise', builtIn('Tx'));
  await within('rollback', 'clear', 'Tx');
  t.ok(await find('Tx'));
  await call('clear', 'Tx');
  t.notOk(await find('Tx'));
});

t.test('any order of calls and dismissals ends as the rules say, in the list and on the bus', async (t) => {
  const random = seeded(12);
  const expected = new Map();
  const want = ({ key, cause }) => expected.get(key)?.cause === cause || expected.set(key, { cause });
  const send = (...args) => (random.pick([true, false]) ? call(...args) : within('commit', ...args));
  const moves = [
    (alert) => (want(alert), send('raise', alert)),
    ({ key }) => (expected.delete(key), send('clear', key)),
    (alert) => {
      for (const key of expected.keys()) if (key !== alert.key) expected.delete(key);
      want(alert);
      return send('reconcile', 'Any', [alert]);
    },
    async ({ key }) => {
      const shown = await find(key);
      if (!shown) return;
      expected.get(key).dismissed = true;
      await api.delete(`/api/alerts/${shown.id}`);
    },
  ];
  const faults = [];
  for (let step = 0; step < 60; step++) {
    const cause = random.pick([...'xy']);
    await random.pick([moves[0], ...moves])(
      builtIn(`Any?n=${random.pick([...'abc'])}`, { cause, data: { cause } }),
    );
    const shown = (await listed()).map(({ key, data }) => key + data.cause).sort();
    const due = [...expected]
      .filter(([, state]) => !state.dismissed)
      .map(([key, state]) => key + state.cause);
    if (shown.join() !== due.sort().join()) faults.push({ step, shown, due });
  }
  t.same(faults, []);

  const last = await raise('Any?n=last');
  await bus.next(({ object }) => object?.id === last.id);
  const mirror = {};
  for (const { event, id, object } of bus.messages) {
    if (event === 'object') mirror[object.id] = object;
    if (event === 'delete') delete mirror[id];
  }
  t.strictSame(mirror, (await api.get('/api/alerts/')).body);
  await call('reconcile', 'Any', []);
});

t.test('each reader gets the text and buttons in their own language and time zone', async (t) => {
  const spanishBus = await api.bus({ headers: { 'accept-language': 'es-MX' } });
  await raise('Words', {
    message: phrase`Pool ${'<tank>'} has data errors`,
    details: [phrase`It last succeeded at ${moment(new Date('2024-07-01T10:00Z'))}.`],
    actions: [{ label: phrase`Scrub the pool`, action: '__scrub_pool' }],
  });
  const read = (language) =>
    find('Words', { headers: { 'accept-language': language, 'x-timezone': 'Asia/Tokyo' } });
  const [en, es, de, it, fr] = await Promise.all(['en', 'es', 'de-AT', 'ja, it;q=0.5', 'fr'].map(read));
  t.has(en, {
    message: 'Pool <tank> has data errors',
    details: '<p>It last succeeded at 2024-07-01 19:00 Asia/Tokyo.</p>',
    actions: { 'Scrub the pool': '__scrub_pool' },
  });
  t.strictSame(fr, en);
  for (const text of [
    ({ message }) => message,
    ({ details }) => details,
    ({ actions }) => Object.keys(actions)[0],
  ]) {
    t.equal(new Set([en, es, de, it].map(text)).size, 4);
  }
  for (const alert of [es, de, it]) t.match(alert, { message: '<tank>', details: '19:00 Asia/Tokyo' });
  t.equal((await spanishBus.next(({ object }) => object?.key === 'Words')).object.message, es.message);
  await call('clear', 'Words');
});

t.test('whatever a program printed is stored as text, within bounds', async (t) => {
  const { details, actions, message } = await raise('Raw', {
    message: phrase`${'m'.repeat(1001)}`,
    details: [phrase`${'<b>'}`, { preformatted: `${'x'.repeat(7993)}<script>` }],
    actions: [{ label: phrase`Open`, action: 'javascript:x()' }],
  });
  t.equal(message, `${'m'.repeat(1000)}…`);
  t.equal(details, `<p>&lt;b&gt;</p>\n<pre>…${'x'.repeat(7992)}&lt;script&gt;</pre>`);
  t.same(actions, {});
  await call('clear', 'Raw');
});

t.test('a server action acts, fails with a 424, and checks the level of caller and maker', async (t) => {
  const actions = [{ label: phrase`Fix`, action: '__mend' }];
  const fix = ({ id }, options) => api.post(`/api/alerts/${id}/action/__mend`, undefined, options);
  const plan = { key: await api.keyFor('plan') };

  const broken = await raise('Act', { actions, data: { failure: 'The disk is gone' } });
  t.has(await fix(broken), { status: 424, body: { error: 'The action failed: The disk is gone' } });
  const alert = await raise('Act', { actions });
  t.has(await fix(alert, plan), { status: 403, body: { allowed: ['admin'] } });
  t.equal((await fix(alert)).status, 204);
  t.notOk(await find('Act'));
  t.equal((await fix(alert)).status, 404);

  const custom = { key: 'bait', message: 'm', actions: { 'View forecast': '__mend' } };
  const { body: bait } = await api.put('/api/alerts/', custom, plan);
  t.match(await fix(bait), { status: 403, body: { error: 'made at the access level plan' } });
  t.equal((await fix((await api.put('/api/alerts/', custom)).body)).status, 204);
  await api.post('/api/alerts/clear');
});

t.test('while the store is down, writes get a 503 and built-in alerts wait, in order', async (t) => {
  const web = await startWebReceiver(t);
  const { body: channel } = await api.post('/api/options/notify_channels/', { name: 'c', url: web.url });
  const startDatabase = await daemon.stopDatabase();
  t.equal((await api.put('/api/alerts/', { key: 'k', message: 'm' })).status, 503);
  t.equal((await api.post('/api/alerts/clear')).status, 503);
  await call('raise', builtIn('Brief'));
  await call('clear', 'Brief');
  for (let poll = 0; poll < 3; poll++) await call('raise', builtIn('Lasting'));
  await daemon.logged(/not stored yet\): Lasting/);

  await startDatabase();
  await until(() => web.taken.length === 3);
  t.same(
    web.taken.map(({ event, alert }) => `${event} ${alert.key}`),
    ['raised Brief', 'cleared Brief', 'raised Lasting'],
  );
  t.has(await listed(), [{ key: 'Lasting', times_seen: 1 }]);
  t.same(logLines('Lasting'), ['Alert WARNING (not stored yet): Lasting', 'Alert WARNING: Lasting']);
  await api.delete(`/api/options/notify_channels/${channel.id}`);
  await call('clear', 'Lasting');
});

t.test('a restart raises nothing anew, keeps dismissals, and clears what ended meanwhile', async (t) => {
  const [kept, dismissed, ended] = ['kept', 'dismissed', 'ended'].map((name) => builtIn(`Pool?name=${name}`));
  await call('reconcile', 'Pool', [kept, dismissed, ended]);
  await api.delete(`/api/alerts/${(await find(dismissed.key)).id}`);
  const before = await find(kept.key);
  await daemon.kill();
  await daemon.start();
  await call('reconcile', 'Pool', [kept, dismissed]);
  t.strictSame(await listed(), [before]);
});
