import t from 'tap';
import { apiClient } from '../../support/api.js';
import { startDaemon } from '../../support/daemon.js';
import { hostname } from 'node:os';

const daemon = await startDaemon(t);
const api = await apiClient(daemon);
const setOption = (key, value, kind) => api.put(`/api/options/${key}`, { value, kind });

t.test('the daemon registers its own host, which cannot be deleted', async (t) => {
  const own = { id: 1, name: hostname(), description: '', archived: false, online: true, silent_since: null };
  t.strictSame((await api.get('/api/machines/')).body, { 1: own });
  t.match(await api.delete('/api/machines/1'), { status: 409, body: { error: /is online/ } });
});

t.test('a planner creates, edits and deletes machines', async (t) => {
  const asPlanner = { key: await api.keyFor('plan') };
  const { status, body: made } = await api.put('/api/machines/', { name: 'Mill' }, asPlanner);
  const path = `/api/machines/${made.id}`;
  const fields = { name: 'Mill', description: '', archived: false, online: null, silent_since: null };
  t.strictSame([status, made], [201, { id: made.id, ...fields }]);
  const { body: edited } = await api.patch(path, { description: "'; drop table machines" }, asPlanner);
  t.strictSame(edited, { ...made, description: "'; drop table machines" });
  t.strictSame((await api.get(`${path}/`)).body, edited);
  t.strictSame((await api.get('/api/machines')).body[made.id], edited);
  t.match(await api.patch(path, { description: 'x'.repeat(10_001) }), { body: { field: 'description' } });

  t.equal((await api.delete(path, asPlanner)).status, 204);
  for (const method of ['GET', 'PATCH', 'DELETE']) {
    const gone = await api.request(method, path, { body: method === 'PATCH' ? { name: 'x' } : undefined });
    t.match(gone, { status: 404, body: { error: `There is no Machine with the id ${made.id}` } }, method);
  }
});

t.test('an option takes the kind of its first value, and keeps it', async (t) => {
  const values = { str: '12', int: 12, float: 1.5, bool: false };
  for (const [kind, value] of Object.entries(values))
    t.strictSame((await setOption(kind, value)).body, { key: kind, value, kind });
  t.strictSame((await api.get('/api/options/', { key: await api.keyFor('audit') })).body, values);

  t.match(await setOption('int', 1.5), { status: 400, body: { field: 'value', error: /whole number/ } });
  t.match((await setOption('float', 2)).body, { kind: 'float' });
  t.match((await setOption('int', 'now text', 'str')).body, { kind: 'str' });
  t.equal((await api.delete('/api/options/int')).status, 204);
  t.equal((await api.get('/api/options/int')).status, 404);
});

t.test('bad options are refused by field', async (t) => {
  const cases = [
    ['value', 'timezone', 'Mars/Olympus'],
    ['value', 'timezone', 1],
    ['kind', 'timezone', 'UTC', 'password'],
    ['value', 'language', 'fr'],
    ['value', 'empty', null],
    ['value', 'nested', {}],
    ['value', 'long', 'x'.repeat(10_001)],
    ['key', '__proto__', 1],
    ['key', 'k'.repeat(101), 1],
  ];
  for (const [field, ...option] of cases)
    t.match(await setOption(...option), { status: 400, body: { field } });

  await daemon.sql`insert into options select 'filler' || n, 'int', '1' from generate_series((select count(*) from options), 999) n`;
  t.match(await setOption('one_more', 1), { status: 409, body: { error: /1000 options/ } });
  t.equal((await setOption('filler999', 2)).status, 200);
  await daemon.sql`delete from options where key like 'filler%'`;
});

t.test('a password is only ever a boolean', async (t) => {
  const bus = await api.bus({ types: 'Option' });
  const shown = { key: 'kiosk_password', value: true, kind: 'password' };
  t.strictSame((await setOption('kiosk_password', 'hunter2')).body, shown);
  t.strictSame((await bus.next()).object, shown);
  t.strictSame((await api.get('/api/options/kiosk_password')).body, shown);
  t.equal((await api.get('/api/options/')).body.kiosk_password, true);
  t.match(await setOption('kiosk_password', 'hunter2', 'str'), { status: 400, body: { field: 'kind' } });
  await setOption('pin', 'hunter2', 'password');
  t.equal((await setOption('pin', 'hunter2')).body.value, true, 'it stays one without its kind');

  const check = (key, value) => api.post(`/api/options/${key}/check`, { value });
  t.strictSame((await check('pin', 'hunter2')).body, { matches: true });
  t.strictSame((await check('pin', 'hunter3')).body, { matches: false });
  t.equal((await check('str', '12')).status, 404);

  const [{ hash }] = await daemon.sql`select value as hash from options where key = 'pin'`;
  const journal = JSON.stringify(await daemon.sql`select data from events`);
  t.notMatch(hash, 'hunter2');
  for (const text of [journal, JSON.stringify(daemon.log)])
    t.notOk(text.includes('hunter2') || text.includes(hash));
});

t.test('with the store down a write is a 503, and the daemon recovers by itself', async (t) => {
  const bus = await api.bus({ types: 'Machine' });
  const bringBack = await daemon.stopDatabase();
  const refused = await api.put('/api/machines/', { name: 'Lost' }, { headers: { 'accept-language': 'de' } });
  t.match(refused, { status: 503, headers: { 'retry-after': '1' }, body: { error: /^Die Datenbank/ } });
  t.equal((await setOption('timezone', 'UTC')).status, 503);
  t.equal((await api.get('/api/machines/')).status, 503);
  await t.rejects(api.bus({ since: 1 }), /503/, 'a resume cannot be promised');
  t.equal((await api.get('/api/')).status, 200, 'keys still work');
  bus.send('ping');
  t.equal(await bus.next(), 'pong');

  await bringBack();
  const { body: made } = await api.put('/api/machines/', { name: 'Kept' });
  t.strictSame((await bus.next()).object, made, 'the same socket goes on');
  const names = Object.values((await api.get('/api/machines/')).body).map(({ name }) => name);
  t.strictSame(names, [hostname(), 'Kept']);
});
