import t from 'tap';
import { moment } from '../../../dist/common/local-time.js';
import { phrase } from '../../../dist/common/phrase.js';
import { builtIn, startAlerting } from '../../support/alerting.js';
import { seeded } from '../../support/random.js';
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
  const back = await until(() => raise('News', { ...news, ttlSeconds: 600 }));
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

t.test(
  'a reconcile keeps, forgets or clears what it does not raise, and the history says which',
  async (t) => {
    const [kept, forgotten, cleared] = ['kept', 'forgotten', 'cleared'].map((name) => `Judged?n=${name}`);
    const absent = { [kept]: 'keep', [forgotten]: 'forget', [cleared]: phrase`${'All is well'}` };
    for (const scope of ['host', 'fleet']) {
      await call(
        'reconcile',
        'Judged',
        [kept, forgotten, cleared].map((key) => builtIn(key)),
        scope,
      );
      const before = await find(kept);
      await call('reconcile', 'Judged', [], { scope, absent });
      t.strictSame(await listed(), [before]);
      await api.delete(`/api/alerts/${before.id}`);
      await call('clear', kept, scope);
      const { body: history } = await api.get('/api/alerts/history?key=Judged&limit=3');
      t.match(history, [
        {
          key: kept,
          alert_id: before.id,
          outcome: 'dismissed',
          raised_at: before.timestamp,
          cleared_at: Number,
        },
        { key: cleared, outcome: 'cleared', recovery: 'All is well', message: cleared, severity: 'WARNING' },
        { key: forgotten, outcome: 'forgotten', cleared_at: null, recovery: null },
      ]);
      t.same(
        (await api.get(`/api/alerts/history?key=J*ed?n=*&before=${history[0].id}&limit=2`)).body,
        history.slice(1),
      );
    }
    t.same((await api.get('/api/alerts/history?key=Judge_')).body, []);
  },
);

t.test('a dismissed alert returns at twice its magnitude, or with the next occurrence', async (t) => {
  const dismiss = ({ id }) => api.delete(`/api/alerts/${id}`);
  await raise('Errors', { magnitude: 3 });
  await dismiss(await raise('Errors', { magnitude: 10 }));
  for (const magnitude of [15, 19]) t.notOk(await raise('Errors', { magnitude }));
  t.ok(await raise('Errors', { magnitude: 20 }));

  for (const occurrence of 'abb') await raise('Errors', { occurrence });
  const counted = await raise('Errors', { occurrence: 'b', data: { only: 'a detail' } });
  t.equal(counted.times_seen, 3);
  await dismiss(counted);
  t.notOk(await raise('Errors', { occurrence: 'b' }));
  t.has(await raise('Errors', { occurrence: 'c' }), { times_seen: 1 });
  await call('clear', 'Errors');
});

t.test('the history keeps the latest 10,000 of each kind, whatever their age', async (t) => {
  await daemon.sql`
    insert into alerts (slot, key, owner, severity, peak_severity, content, timestamp, last_seen, times_seen)
    select n, 'custom|' || n, 0, 'INFO', 'INFO', '{"message": "m", "details": ""}', 1, 1, 1 from generate_series(1, 10001) n`;
  await api.post('/api/alerts/clear');
  const [{ custom, built_in }] = await daemon.sql`
    select count(*) filter (where is_custom) as custom, count(*) filter (where not is_custom) as built_in from alert_history`;
  t.ok(custom === 10_000 && built_in > 0);
  t.has((await api.get('/api/alerts/history?limit=1')).body, [{ key: 'custom|10001', outcome: 'dismissed' }]);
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
