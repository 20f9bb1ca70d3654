import t from 'tap';
import { phrase } from '../../../../dist/common/phrase.js';
import { builtIn, joinAlerting, startAlerting } from '../../../support/alerting.js';
import { startMailReceiver, startWebReceiver } from '../../../support/receivers.js';
import { until } from '../../../support/wait.js';

const CHANNELS = '/api/options/notify_channels/';
const first = await startAlerting(t);
const { daemon, api, call } = first;

const listed = async () => Object.values((await api.get('/api/alerts/')).body);
const drained = () =>
  until(async () => (await listed()) && (await daemon.sql`select from notifications`).length === 0);
const heard = ({ taken }) => taken.map(({ event, alert }) => `${event} ${alert.key}`);
const queueOf = async ({ path }) => (await api.get(`${path}/queue`)).body;
const notify = ({ id }, key) => api.put(`/api/alerts/?notify=${id}`, { key, message: key });

async function addChannel(fields) {
  const { body } = await api.post(CHANNELS, { name: 'On call', ...fields });
  return { id: body.id, path: CHANNELS + body.id };
}

async function addWebhook(t, fields) {
  const web = await startWebReceiver(t);
  return Object.assign(web, await addChannel({ url: `${web.url}/s3cret`, ...fields }));
}

t.afterEach(async () => {
  for (const id of Object.keys((await api.get(CHANNELS)).body)) await api.delete(CHANNELS + id);
  await api.post('/api/alerts/clear');
});

t.test('a channel is managed by admins, who alone see its URL', async (t) => {
  const web = await startWebReceiver(t);
  const bus = await api.bus({ types: 'NotificationChannel' });
  const plan = { key: await api.keyFor('plan') };
  const fields = { name: 'Chat', url: `slack+${web.url}/s3cret` };
  t.equal((await api.post(CHANNELS, fields, plan)).status, 403);
  const { status, body } = await api.put(CHANNELS, fields);
  const path = CHANNELS + body.id;
  const shown = { id: body.id, name: 'Chat', kind: 'slack', min_severity: 'WARNING', remind_seconds: 86_400 };
  t.strictSame([status, body], [201, { ...shown, url: fields.url }]);
  t.strictSame((await api.get(CHANNELS, plan)).body, { [body.id]: shown });
  t.strictSame((await api.get(path, plan)).body, shown);
  t.strictSame((await bus.next(({ event }) => event === 'object')).object, shown);

  await api.patch(path, { min_severity: null });
  t.has((await api.patch(path, { url: `${web.url}/s3cret` })).body, { kind: 'webhook', min_severity: null });
  t.equal((await api.post(`${path}/test`, undefined, plan)).status, 403);
  t.equal((await api.post(`${path}/test`)).status, 204);
  t.match(web.taken, [{ event: 'test', text: /^\[TEST\] .* channel Chat$/, alert: null }]);
  web.answer = () => 404;
  t.match(await api.post(`${path}/test`), { status: 424, body: { error: /HTTP 404 Not Found$/ } });

  t.equal((await api.delete(path)).status, 204);
  t.equal((await api.post(`${path}/test`)).status, 404);
  await bus.next(({ event }) => event === 'delete');
  t.notMatch(JSON.stringify(bus.messages), 's3cret');
});

t.test('bad input names its field and changes nothing, and the number of channels has a limit', async (t) => {
  const { url, path } = await addWebhook(t);
  const before = (await api.get(CHANNELS)).body;
  const bad = {
    name: [' ', 5, 'n'.repeat(201)],
    url: [
      null,
      'ftp://127.0.0.1/',
      'smtp://127.0.0.1',
      'http://me:12/34@127.0.0.1/',
      `${url}/`.padEnd(4097, 'x'),
    ],
    min_severity: ['FATAL', 3],
    remind_seconds: [59, 'daily'],
  };
  for (const [field, values] of Object.entries(bad)) {
    for (const value of values) {
      const refusal = { status: 400, body: { error: field } };
      t.match(await api.post(CHANNELS, { name: 'n', url, [field]: value }), refusal, field);
      t.match(await api.patch(path, { name: 'other', [field]: value }), refusal, field);
    }
  }
  t.strictSame((await api.get(CHANNELS)).body, before);
  t.notMatch(
    (await api.post(CHANNELS, { name: 'n', url: 'http://me:p@s3c/ret@127.0.0.1/' })).text,
    /s3c|ret@/,
  );

  await daemon.sql`insert into notification_channels (name, url, kind) select n, ${url}, 'webhook' from generate_series(2, 100) n`;
  t.equal((await api.post(CHANNELS, { name: 'n', url })).status, 409);
  await daemon.sql`delete from notification_channels`;
});

t.test('built-in alerts go by minimum severity, and so does their clearing', async (t) => {
  const [all, worst, none] = await Promise.all(
    ['INFO', 'PROBLEM', null].map((min_severity) => addWebhook(t, { min_severity })),
  );
  await call('raise', builtIn('Minor', { severity: 'INFO' }));
  await call('raise', builtIn('Pool'));
  await call('raise', builtIn('Pool', { data: { only: 'an update' } }));
  await call('raise', builtIn('Pool', { severity: 'PROBLEM' }));
  await call('raise', builtIn('Pool'));
  await call('clear', 'Pool');
  await call('clear', 'Minor');
  await api.put('/api/alerts/', { key: 'unasked', message: 'm', severity: 'PROBLEM' });
  await notify(none, 'asked');
  await drained();
  t.same(heard(all), ['raised Minor', 'raised Pool', 'raised Pool', 'cleared Pool', 'cleared Minor']);
  t.same(heard(worst), ['raised Pool', 'cleared Pool']);
  t.same(heard(none), ['raised custom|asked']);
});

t.test('one alert reaches all four kinds, in the language of the option', async (t) => {
  const [web, mail] = await Promise.all([startWebReceiver(t), startMailReceiver(t)]);
  const urls = [`${web.url}/hook`, `slack+${web.url}/slack`, `ntfy+${web.url}/disks`];
  for (const url of [...urls, `smtp://${mail.host}?from=nas@example.org&to=ops@example.org`])
    await addChannel({ url });
  await api.patch(`/api/machines/${first.machineId}`, { name: 'nas1' });
  await api.put('/api/options/language', { value: 'de' });
  await call('raise', builtIn('Kinds', { message: phrase`Pool ${'tank'} has data errors` }));
  await drained();
  const title = '[WARNING] nas1: Pool tank hat Datenfehler';
  t.same(
    web.taken.map((body) => body.title ?? body.text),
    [title, title, title],
  );
  t.match(mail.taken, [{ head: `Subject: ${title}` }]);
  await api.delete('/api/options/language');
});

t.test('a receiver that fails or hangs holds up only its own messages, and gets them in order', async (t) => {
  const [failing, hung, well] = await Promise.all([addWebhook(t), addWebhook(t), addWebhook(t)]);
  failing.answer = () => (failing.attempts.length === 1 ? 503 : 200);
  let release;
  const released = new Promise((resolve) => (release = resolve));
  hung.answer = () => released;
  await call(
    'reconcile',
    'Order',
    ['a', 'b', 'c'].map((name) => builtIn(`Order?n=${name}`)),
  );
  await until(() => well.taken.length === 3);
  t.same(await queueOf(hung), { waiting: 3, last_error: null });
  release(200);
  await drained();
  for (const web of [failing, hung, well])
    t.same(
      heard(web),
      ['a', 'b', 'c'].map((name) => `raised Order?n=${name}`),
    );
  const [refused, repeated] = failing.attempts;
  t.equal(repeated.body.id, refused.body.id);
  t.ok(repeated.at - refused.at > 900, 'after a back-off');
});

t.test('a message that is turned down steps aside', async (t) => {
  const web = await addWebhook(t);
  web.answer = ({ body }) => (body.alert.message === 'poison' ? 400 : 200);
  await notify(web, 'poison');
  await notify(web, 'next');
  await until(async () => (await queueOf(web)).waiting === 1);
  t.same(heard(web), ['raised custom|next']);
  t.same(await queueOf(web), { waiting: 1, last_error: 'HTTP 400 Bad Request' });
  t.equal((await api.delete(`${web.path}/queue`)).status, 204);
  t.same(await queueOf(web), { waiting: 0, last_error: null });
});

t.test('a channel that keeps failing raises an alert on the others, until its URL is fixed', async (t) => {
  const [broken, other] = await Promise.all([addWebhook(t), addWebhook(t)]);
  broken.answer = ({ url }) => (url === '/fixed' ? 200 : 404);
  await notify(broken, 'kept');
  // Setting the URL again cuts the back-off short.
  await until(async () => {
    await api.patch(broken.path, { url: broken.url });
    return other.taken.length > 0;
  });
  t.match(other.taken[0].alert, {
    message: 'Notifications to On call are not getting through',
    details: 'HTTP 404',
  });
  await api.patch(broken.path, { url: `${broken.url}/fixed` });
  await drained();
  const key = `NotificationChannelAlert?channel_id=${broken.id}`;
  t.same([heard(broken), heard(other)], [['raised custom|kept'], [`raised ${key}`, `cleared ${key}`]]);
  t.match(other.taken[1].text, /^\[RESOLVED\] .*Notifications to On call are getting through again$/);
});

t.test('a full queue refuses ?notify=', async (t) => {
  const web = await addWebhook(t);
  const { body: bystander } = await api.put('/api/machines/', { name: 'other' });
  await daemon.sql`
    insert into notifications (channel_id, notice, sender)
    select ${web.id}, '{}', ${bystander.id} from generate_series(1, 10000)`;
  t.equal((await notify(web, 'k')).status, 429);
  t.same(await listed(), []);
  await call('raise', builtIn('Latest'));
  await until(() => web.taken.length > 0);
});

t.test('a crash loses neither what waits nor what is being sent', async (t) => {
  const [dead, hung] = await Promise.all([addWebhook(t), addWebhook(t)]);
  dead.stop();
  hung.answer = () => new Promise(() => {});
  await call('raise', builtIn('Crash'));
  await until(async () => hung.attempts.length > 0 && (await queueOf(dead)).last_error === 'ECONNREFUSED');
  await daemon.kill();
  await dead.start();
  hung.answer = () => 200;
  await daemon.start();
  await drained();
  t.same([heard(dead), heard(hung)], [['raised Crash'], ['raised Crash']]);
  t.equal(hung.taken[0].id, hung.attempts[0].body.id);
});

t.test('in a fleet', async (t) => {
  const second = await joinAlerting(t, first);
  const both = (act) => Promise.all([first, second].map(act));
  const actions = [{ label: phrase`Fix`, action: '__mend' }];
  const fix = ({ id }) => api.post(`/api/alerts/${id}/action/__mend`);
  const find = async (key) => (await listed()).find((alert) => alert.key === key);

  await t.test(
    'each host has its own alert, a shared one is raised once, and each message is sent once',
    async (t) => {
      const webs = await Promise.all([addWebhook(t), addWebhook(t)]);
      await until(async () => (await second.knownChannels()).length === 2);
      const numbers = Array.from({ length: 10 }, (_, n) => n);
      await both(async (host) => {
        for (const n of numbers) await host.call('raise', builtIn(`Own?n=${n}`));
      });
      for (const n of numbers)
        await both((host) => host.call('raise', builtIn(`Shared?n=${n}`, { scope: 'fleet' })));
      t.equal((await listed()).length, 30);
      await both((host) => host.call('reconcile', 'Shared', [], 'fleet'));
      await call('reconcile', 'Own', []);
      t.same(
        (await listed()).map(({ machine_id }) => machine_id),
        numbers.map(() => second.machineId),
      );
      await drained();
      for (const web of webs) {
        t.same([web.attempts.length, new Set(web.taken.map(({ id }) => id)).size], [50, 50]);
      }
      const shared = (web) => heard(web).filter((line) => line.includes('Shared'));
      const inOrder = ['raised', 'cleared'].flatMap((event) => numbers.map((n) => `${event} Shared?n=${n}`));
      t.same(webs.map(shared), [inOrder, inOrder]);
    },
  );

  await t.test('one custom key sent to both at once gives one alert', async (t) => {
    const put = (host) =>
      host.daemon.http('PUT', '/api/alerts/', { key: daemon.key, body: { key: 'k', message: 'm' } });
    for (let round = 0; round < 5; round++) await both(put);
    t.same(
      (await listed()).map(({ times_seen }) => times_seen),
      [10],
    );
  });

  await t.test('an action runs on the host of its alert', async (t) => {
    await second.call('raise', builtIn('Far', { actions, data: { failure: 'No such pool' } }));
    t.match(await fix(await find('Far')), { status: 424, body: { error: 'No such pool' } });
    await second.call('raise', builtIn('Far', { actions }));
    t.equal((await fix(await find('Far'))).status, 204);
    await second.daemon.logged(/admin fixed Far/);
    t.notMatch(JSON.stringify(daemon.log), 'fixed Far');
  });

  await t.test('what a dead host leaves is sent, expired and deleted by the other', async (t) => {
    const bus = await api.bus({ types: 'PersistentAlert' });
    await second.call('raise', builtIn('Left', { actions }));
    await second.call('raise', builtIn('Expires', { ttlSeconds: 2 }));
    const web = await addWebhook(t);
    web.answer = () => new Promise(() => {});
    await until(async () => (await second.knownChannels()).some(({ id }) => id === web.id));
    await second.call('raise', builtIn('Claimed'));
    await until(async () => web.attempts.length > 0 && (await queueOf(web)).waiting > 0);
    await second.daemon.kill();
    t.match(await fix(await find('Left')), { status: 424, body: { outcome: 'not_done' } });
    t.equal(web.attempts.length, 1, 'it stays with a host that counts as online');
    web.answer = () => 200;
    await daemon.sql`update machines set online = false where id = ${second.machineId}`;
    await api.patch(`/api/machines/${second.machineId}`, { description: 'This is published' });
    await drained();
    t.same(heard(web), ['raised Claimed']);
    await second.daemon.start();
    await second.call('raise', builtIn('Claimed'));
    await second.call('raise', builtIn('After'));
    await until(() => web.taken.length > 1);
    t.same(heard(web), ['raised Claimed', 'raised After'], 'and not sent again when the host returns');
    await second.daemon.kill();

    const { object: expiring } = await bus.next(({ object }) => object?.key === 'Expires');
    await bus.next(({ event, id }) => event === 'delete' && id === expiring.id);
    await daemon.sql`update machines set online = false where id = ${second.machineId}`;
    t.equal((await api.delete(`/api/machines/${second.machineId}`)).status, 204);
    t.same(await listed(), []);
  });
});

t.test('no URL has reached the log', async (t) => {
  t.match(JSON.stringify(daemon.log), 'to notify the channel On call failed');
  t.notMatch(JSON.stringify(daemon.log), 's3cret');
});
