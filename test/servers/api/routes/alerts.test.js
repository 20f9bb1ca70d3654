import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import t from 'tap';
import { apiClient } from '../../../support/api.js';
import { startDaemon } from '../../../support/daemon.js';
import { jobClient } from '../../../support/jobs.js';
import { startWebReceiver } from '../../../support/receivers.js';
import { until } from '../../../support/wait.js';

const daemon = await startDaemon(t);
const api = await apiClient(daemon);
const bus = await api.bus({ types: 'PersistentAlert' });

const put = (fields, options) => api.put('/api/alerts/', { key: 'k', message: 'm', ...fields }, options);
const custom = async () =>
  Object.values((await api.get('/api/alerts/')).body).filter(({ key }) => key.startsWith('custom|'));
const deletion = (id, socket = bus) =>
  socket.next((message) => message.event === 'delete' && message.id === id);

t.beforeEach(() => api.post('/api/alerts/clear'));

t.test('the minimal example', async (t) => {
  const { status, body } = await api.put('/api/alerts/', {
    key: 'my_custom_alert',
    message: 'Something happened',
  });
  t.equal(status, 201);
  t.ok(Math.abs(body.timestamp - Date.now() / 1000) < 60);
  t.strictSame(body, {
    ...{ id: body.id, key: 'custom|my_custom_alert', message: 'Something happened', severity: 'INFO' },
    ...{ actions: {}, data: {}, details: '', machine_id: null, ttl: null },
    ...{ timestamp: body.timestamp, last_seen: body.timestamp, times_seen: 1 },
  });
  t.strictSame((await api.get('/api/alerts')).body[body.id], body);
  t.strictSame((await api.get(`/api/alerts/${body.id}`)).body, body);
  t.strictSame((await bus.next(({ object }) => object?.id === body.id)).object, body);
  t.has(await daemon.logged(/Something happened/), {
    msg: 'Alert INFO: Something happened',
    alert: body.key,
  });
});

t.test('the bad weather example, sent to a channel only when asked', async (t) => {
  const example = {
    key: 'bad_weather_ahead',
    severity: 'WARNING',
    message: 'Bad weather ahead',
    details:
      '<p>There are storms forecasted over the next few hours.</p>\n<p>Shut down the machines to avoid damage if the power goes out.</p>',
    actions: { 'View forecast': 'https://www.wunderground.com' },
    ttl: 7200,
  };
  const web = await startWebReceiver(t);
  const { body: channel } = await api.post('/api/options/notify_channels/', { name: 'c', url: web.url });
  t.has(await api.put('/api/alerts/', example), {
    status: 201,
    body: { ...example, key: 'custom|bad_weather_ahead' },
  });
  const { body } = await api.put(`/api/alerts/?notify=${channel.id}`, example);
  const sent = () => web.taken.filter(({ alert }) => alert.key === body.key).map(({ alert }) => alert);
  await until(() => sent().length > 0);
  t.strictSame(sent(), [body]);
  await api.delete(`/api/options/notify_channels/${channel.id}`);
});

t.test('the complete example, which goes with its machine', async (t) => {
  const { body: machine } = await api.put('/api/machines/', { name: 'Multus' });
  const example = {
    key: 'fully_defined_alert',
    severity: 'INFO',
    timestamp: 1692300658,
    ttl: 86400,
    machine_id: machine.id,
    message: 'Fully defined alert',
    details: '<p>This alert has <i>lots</i> of fields.</p>',
    actions: { 'More details': 'http://10.0.0.123/info' },
    data: { my_custom_field_1: 123, my_custom_field_2: 'present', my_custom_field_3: [3, 1.631, 5] },
  };
  const expired = await api.put('/api/alerts/', example);
  t.has(expired, { status: 201, body: { ...example, key: 'custom|fully_defined_alert' } });
  t.same(await custom(), [], 'its day ended in 2023');
  await deletion(expired.body.id);

  const { body } = await api.put('/api/alerts/', { ...example, ttl: null });
  t.strictSame(await custom(), [body]);
  t.equal((await api.delete(`/api/machines/${machine.id}`)).status, 204);
  await deletion(body.id);
  t.same(await custom(), []);
});

t.test('the example list: alerts by id, with keys of any text and buttons in order', async (t) => {
  const examples = [
    {
      key: 'MissingTagAlert?name=Multus&tags=TMAC alarm',
      message: 'Multus is not correctly reporting TMAC alarm',
      details: '<p>You may need to reconfigure the MTConnect adapter to report these values.</p>',
      severity: 'PROBLEM',
      timestamp: 1608002539.009608,
    },
    {
      key: 'ToolPartsRemainingAlert?tool_id=20',
      message: "Tool 'Saw' is near the end of its life expectancy",
      actions: { View: '/tools/#tool-20', Edit: '_edit_tool', A: '_edit_tool_replacement_ notify_rule' },
      severity: 'WARNING',
      timestamp: 1607998976.95984,
    },
    { key: '', message: 'Empty', severity: 'REPORT' },
    {
      key: Array.from({ length: 4096 }, (_, n) => String.fromCharCode(0x4e00 + n)).join(''),
      message: 'Long',
    },
  ];
  for (const example of examples) {
    const { id } = (await put(example)).body;
    const listed = (await api.get('/api/alerts/')).body[id];
    t.has(listed, { ...example, id, key: `custom|${example.key}` });
    t.same(Object.keys(listed.actions), Object.keys(example.actions ?? {}));
  }
});

t.test('a key replaces its alert, and counts until it is dismissed', async (t) => {
  const { body: first } = await put({ details: 'old' });
  const { body: second } = await put({ message: 'again' });
  t.has(second, { times_seen: 2, details: '' });
  t.ok(second.id !== first.id && second.last_seen >= first.last_seen);
  t.ok((await deletion(first.id)).seq < (await bus.next(({ object }) => object?.id === second.id)).seq);

  const replies = await Promise.all(Array.from({ length: 20 }, () => put()));
  t.same(new Set(replies.map(({ status }) => status)), new Set([201]));
  const [last, ...others] = await custom();
  t.same([last.times_seen, others], [22, []]);

  t.equal((await api.delete(`/api/alerts/${last.id}`)).status, 204);
  t.equal((await api.delete(`/api/alerts/${last.id}`)).status, 404);
  t.equal((await put()).body.times_seen, 1);
});

t.test('details are sanitized', async (t) => {
  t.equal((await put({ details: '<p onclick="x()">a<script>x()</script>' })).body.details, '<p>a</p>');
});

t.test('bad input names its field and changes nothing', async (t) => {
  const { body: kept } = await put();
  const buttons = (count) => Object.fromEntries(Array.from({ length: count }, (_, n) => [`b${n}`, '/']));
  const bad = {
    key: [undefined, 5, 'a\0', 'k'.repeat(4097)],
    message: [undefined, '', 'm'.repeat(1001)],
    severity: ['FATAL', null],
    details: [5, 'd'.repeat(65_537)],
    actions: [
      [],
      { a: 1 },
      { a: 'javascript:x()' },
      { ['l'.repeat(201)]: '/' },
      { a: '/'.repeat(2049) },
      buttons(21),
    ],
    data: [[], { d: 'd'.repeat(65_537 - '{"d":""}'.length) }],
    timestamp: ['today', -1, 1692300658000],
    ttl: [-1, 'long', 100 * 365 * 86_400 + 1],
    machine_id: [1.5, 4242, 2 ** 40],
  };
  for (const [field, values] of Object.entries(bad)) {
    for (const value of values)
      t.match(await put({ [field]: value }), { status: 400, body: { error: field } }, field);
  }
  for (const notify of ['x', '4242']) {
    const reply = await api.put(`/api/alerts/?notify=${notify}`, { key: 'k', message: 'm' });
    t.match(reply, { status: 400, body: { error: 'notify' } });
  }
  t.strictSame(await custom(), [kept]);
});

t.test('each level does its own share', async (t) => {
  const [audit, shop, plan] = await Promise.all(
    ['audit', 'shop', 'plan'].map(async (level) => ({ key: await api.keyFor(level) })),
  );
  t.has(await put({}, shop), { status: 403, body: { allowed: ['admin', 'plan'] } });
  const { id } = (await put({}, plan)).body;
  t.equal((await api.get('/api/alerts/', audit)).body[id].id, id);
  t.equal((await api.delete(`/api/alerts/${id}`, audit)).status, 403);
  t.equal((await api.post('/api/alerts/clear', undefined, audit)).status, 403);
  t.equal((await api.post('/api/alerts/clear', undefined, shop)).status, 204);
  await deletion(id);
});

t.test('only a server action that the alert offers can be called', async (t) => {
  const { id } = (await put({ actions: { a: '__unknown', b: '_edit_tool' } })).body;
  const call = async (alert, action) => (await api.post(`/api/alerts/${alert}/action/${action}`)).status;
  t.equal(await call(id, '__unknown'), 501);
  t.equal(await call(id, '_edit_tool'), 404);
  t.equal(await call(id, '__scrub_pool'), 404);
  t.equal(await call(id + 1000, '__unknown'), 404);
});

t.test(
  'a job that fails is told to a channel, and its button runs it again and ends the alert',
  async (t) => {
    const web = await startWebReceiver(t);
    const { body: channel } = await api.post('/api/options/notify_channels/', { name: 'c', url: web.url });
    const needed = join(daemon.folder, 'needed');
    await (await jobClient(daemon)).run(`ls ${needed}`);
    const heard = (event) =>
      until(() =>
        web.taken.find((sent) => sent.event === event && sent.alert.key.startsWith('FailedJobAlert')),
      );
    const { alert } = await heard('raised');
    writeFileSync(needed, '');
    t.equal((await api.post(`/api/alerts/${alert.id}/action/${alert.actions['Run again']}`)).status, 204);
    await deletion(alert.id);
    t.equal((await heard('cleared')).alert.id, alert.id);
    await api.delete(`/api/options/notify_channels/${channel.id}`);
  },
);

t.test(
  'each client action of the protocol is passed on with its data, and is not for the server',
  async (t) => {
    const names =
      `_edit_downtime _edit_machine_state_defs _edit_process _edit_tool _edit_tool_replacement_notify_rule
    _create_maintenance_entry _replace_tool _submit_shift_notes _process_changeover`.split(/\s+/);
    const actions = Object.fromEntries(names.map((name) => [`Do ${name}`, name]));
    const data = { tool_id: 20, state_def_ids: [1, 2], from_process_id: null };
    const { id } = (await put({ actions, data })).body;
    t.hasStrict((await api.get('/api/alerts/')).body[id], { actions, data });
    for (const name of names) t.equal((await api.post(`/api/alerts/${id}/action/${name}`)).status, 404, name);
  },
);

t.test('10,000 alerts are listed, and there is a limit to their number and size', async (t) => {
  const fill = (from, to) => daemon.sql`
    insert into alerts (slot, key, owner, severity, peak_severity, content, timestamp, last_seen, times_seen)
    select n, 'custom|' || n, 0, 'INFO', 'INFO', '{"message":"m","details":"","actions":[],"data":{}}', 1, 1, 1
    from generate_series(${from}::int, ${to}::int) n`;
  await fill(1, 10_000);
  t.equal((await custom()).length, 10_000);
  await fill(10_001, 49_999);
  t.equal((await put()).status, 201);
  t.match(await put({ key: 'one more' }), { status: 409, body: { error: '50000' } });
  t.equal((await put()).status, 201, 'a replacement needs no room');

  await daemon.sql`delete from alerts where family is null and key <> 'custom|k'`;
  await daemon.sql`update alerts set size = ${32 * 2 ** 20} where family is null`;
  t.equal((await put({ key: 'one more' })).status, 409);
});

t.test('expiry is published, also of what ran out while the daemon was dead', async (t) => {
  await deletion((await put({ ttl: 0.2 })).body.id);
  const { body: kept } = await put({ key: 'kept', ttl: 90 * 86_400 });
  const { body: brief } = await put({ ttl: 1 });
  const { seq } = await bus.next(({ object }) => object?.id === brief.id);
  await daemon.kill();
  await daemon.start();
  await deletion(brief.id, await api.bus({ since: seq }));
  t.strictSame(await custom(), [kept]);
});
