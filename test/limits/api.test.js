import { once } from 'node:events';
import { get } from 'node:https';
import { text as readText } from 'node:stream/consumers';
import t from 'tap';
import { apiClient } from '../support/api.js';
import { startCappedDaemon } from '../support/capped.js';
import { startMailReceiver, startWebReceiver } from '../support/receivers.js';
import { readTables } from '../support/tables.js';
import { until } from '../support/wait.js';

const CHANNELS = '/api/options/notify_channels/';
/** The daemon writes these by itself. */
const BUSY_TABLES = /^(events|journal_|host_|heartbeats|machine_s)/;

const daemon = await startCappedDaemon(t);
const api = await apiClient(daemon);
const web = await startWebReceiver(t);
const text = (length) => 'x'.repeat(length);
const putAlert = (fields, query = '') =>
  api.put(`/api/alerts/${query}`, { key: 'k', message: 'm', ...fields });
const addChannel = (fields) => api.post(CHANNELS, { name: 'n', url: web.url, min_severity: null, ...fields });
const buttons = (count) => Object.fromEntries(Array.from({ length: count }, (_, n) => [`b${n}`, '/']));

async function stored() {
  const { alerts, ...tables } = await readTables(daemon.sql, ['events']);
  const custom = alerts.filter((row) => JSON.parse(row).family === null);
  return JSON.stringify([custom, Object.entries(tables).filter(([name]) => !BUSY_TABLES.test(name))]);
}

t.test(
  'a field is taken at its limit, and just past it is refused with its name and the limit',
  async (t) => {
    const cases = [
      ['name', 200, (size) => api.put('/api/machines/', { name: text(size) })],
      ['description', 10_000, (size) => api.put('/api/machines/', { name: 'n', description: text(size) })],
      ['key', 99, (size) => api.put(`/api/options/k${text(size)}`, { value: 1 })],
      ['value', 10_000, (size) => api.put('/api/options/long', { value: text(size) })],
      ['username', 100, (size) => api.put('/api/users/', { username: text(size) })],
      ['name', 200, (size) => api.post('/api/users/1/keys', { name: text(size) })],
      ['key', 4096, (size) => putAlert({ key: text(size) })],
      ['message', 1000, (size) => putAlert({ message: text(size) })],
      ['details', 65_536, (size) => putAlert({ details: text(size) })],
      ['actions', 20, (size) => putAlert({ actions: buttons(size) })],
      ['actions', 200, (size) => putAlert({ actions: { [text(size)]: '/' } })],
      ['actions.a', 2048, (size) => putAlert({ actions: { a: '/'.padEnd(size, 'x') } })],
      ['data', 65_536, (size) => putAlert({ data: { d: text(size - '{"d":""}'.length) } })],
      ['ttl', 36_500 * 86_400, (ttl) => putAlert({ ttl })],
      ['name', 200, (size) => addChannel({ name: text(size) })],
      ['url', 4096, (size) => addChannel({ url: `${web.url}/`.padEnd(size, 'x') })],
      ['limit', 1000, (size) => api.get(`/api/jobs/?limit=${size}`)],
      ['search', 200, (size) => api.get(`/api/jobs/?search=${text(size)}`)],
      ['hours', 9600, (size) => api.get(`/api/machine_states/1/history?hours=${size}`)],
    ];
    await until(async () => (await api.get('/api/machine_states/1')).status === 200);
    for (const [field, limit, send] of cases) {
      const before = await stored();
      const body = { field: new RegExp(`^${field}`), error: new RegExp(`\\b${limit}\\b`) };
      const { status, body: refusal } = await send(limit + 1);
      t.match({ status, body: refusal }, { status: 400, body }, `${field} past ${limit}`);
      t.ok((await stored()) === before, 'changes nothing');
      t.ok((await send(limit)).status < 300, `${field} at ${limit}`);
    }
  },
);

t.test('a key holds 1,000 unused tickets', async (t) => {
  const key = await api.keyFor('audit');
  const fetch = () => api.post('/api/event_bus/ticket', undefined, { key });
  let reply;
  let count = 0;
  // On a slow machine the first may lapse before the last is fetched.
  while (count < 5000 && (reply = await fetch()).status < 300) count++;
  t.ok(count >= 1000);
  t.match(reply, { status: 429, body: { error: /1000/ } });
});

t.test('a notification is cut one byte past what its kind takes', async (t) => {
  const mail = await startMailReceiver(t);
  const title = (size) => ({ message: text(size - '[INFO] '.length) });
  const details = (size) => ({ details: text(size) });
  const subjectOf = ({ head }) =>
    /^Subject:(.*(?:\r\n .*)*)/m
      .exec(head)[1]
      .replace(/\s*=\?UTF-8\?Q\?(.*?)\?=/g, (_, word) => word.replaceAll('_', ' ').replaceAll('=', '%'))
      .replaceAll('\r\n', '')
      .trim();
  const cases = [
    [`slack+${web.url}/x`, web, 3000, details, ({ attachments }) => attachments[0].text],
    [`ntfy+${web.url}/x`, web, 2000, details, ({ message }) => message],
    [`ntfy+${web.url}/x`, web, 250, title, (taken) => taken.title],
    [
      `smtp://${mail.host}?from=a@example.org&to=b@example.org`,
      mail,
      250,
      title,
      (taken) => decodeURIComponent(subjectOf(taken)),
    ],
  ];
  for (const [url, receiver, limit, fields, read] of cases) {
    const { body: channel } = await addChannel({ url });
    for (const [size, end] of [
      [limit, 'x'],
      [limit + 1, '…'],
    ]) {
      await putAlert(fields(size), `?notify=${channel.id}`);
      const sent = read(await until(() => receiver.taken.shift()));
      t.strictSame([Buffer.byteLength(sent), sent.at(-1)], [limit, end], `${channel.kind}, ${size} bytes`);
    }
  }
});

t.test('32 MiB of custom alerts leave no room for a byte more, and can all be listed', async (t) => {
  await api.post('/api/alerts/clear');
  // Parsed, such data takes twenty times its size.
  const data = { list: Array(21_000).fill({}) };
  const { body: first } = await putAlert({ data });
  const [{ size }] = await daemon.sql`select size from alerts where id = ${first.id}`;
  const count = Math.floor(2 ** 25 / size);
  await daemon.sql`
    insert into alerts (slot, key, owner, severity, peak_severity, content, size, timestamp, last_seen, times_seen)
    select n, key || n, owner, severity, severity, content, size, 1, 1, 1
    from alerts, generate_series(2, ${count}) n where id = ${first.id}`;
  const bare = 'custom|last{"message":"m","details":"","actions":[],"data":{}}'.length;
  const fill = (extra) => putAlert({ key: 'last', details: text(2 ** 25 - count * size - bare + extra) });
  t.match(await fill(1), { status: 409, body: { error: /32 MiB/ } });
  t.equal((await fill(0)).status, 201);

  // Read as text, since parsing it would cost this process what the daemon is spared.
  const how = { headers: { authorization: `Bearer ${daemon.key}` }, rejectUnauthorized: false };
  const [response] = await once(get(`${daemon.url}/api/alerts/`, how), 'response');
  t.equal((await readText(response)).match(/"custom\|/g).length, count + 1);
  t.equal((await api.post('/api/alerts/clear')).status, 204);
});

t.test('afterwards', (t) => daemon.checkSurvived(t));
