import { appendFileSync } from 'node:fs';
import t from 'tap';
import { MAX_ENTRIES } from '../../../../dist/features/logs/archive.js';
import { apiClient } from '../../../support/api.js';
import { startDaemon } from '../../../support/daemon.js';
import { jobClient } from '../../../support/jobs.js';

const daemon = await startDaemon(t, { env: { TZ: 'Asia/Tokyo' } });
const admin = await daemon.connect();
await admin.subscribe(['life-preserver', 'system-state']);
await admin.event('system_state');
await (await jobClient(daemon)).run('echo logged', 'greeting');

const read = (args, socket = admin) => socket.call('rpc/logs', { action: 'read_logs', ...args });
const readPreserver = async (args) => {
  const reply = await read({ logs: 'events-lifepreserver', ...args });
  return Object.values(reply['events-lifepreserver'] ?? {}).map(({ message }) => message);
};
async function logLines(lines) {
  appendFileSync(daemon.settings.LP_LOG, `${lines.join('\n')}\n`);
  await admin.event('life_preserver', ({ message }) => message === lines.at(-1));
}

t.test('entries of one instant are all kept, in order', async (t) => {
  await logLines(['one', 'same', 'same', 'two']);
  t.strictSame(await readPreserver(), ['one', 'same', 'same', 'two']);
});

t.test('with no arguments, every log of the last 12 hours', async (t) => {
  const logs = await read();
  const entries = (name) => Object.values(logs[name]);
  t.match(Object.keys(logs.hostinfo)[0], /^\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d\.\d{6}Z$/);
  t.match(entries('hostinfo').join('\n'), /is ready/);
  t.notMatch(JSON.stringify(logs), daemon.key);
  t.has(entries('dispatcher').map(JSON.parse), [{ process_id: 'greeting', 'echo logged': 'logged\n' }]);
  t.strictSame(
    entries('events-dispatcher').map(({ state }) => state),
    ['pending', 'running', 'finished'],
  );
  t.match(entries('events-state'), [{ hostname: String, zpools: Object }]);
});

t.test("the daemon's own log is for admins", async (t) => {
  const auditor = await daemon.connect({ key: await (await apiClient(daemon)).keyFor('audit') });
  const logs = await read({}, auditor);
  t.ok(logs['events-state']);
  t.notOk(logs.hostinfo);
  await t.rejects(read({ logs: ['hostinfo'] }, auditor), { code: 403 });
});

t.test('every time format finds its entries', async (t) => {
  const then = new Date('2020-03-01T15:00:00.500Z');
  await daemon.sql`update events set created_at = ${then} where data like '%"message":"one"%'`;
  await daemon.sql`update events set created_at = now() - interval '36 hours' where data like '%"message":"two"%'`;
  const between = (time_format, start_time, end_time) => readPreserver({ time_format, start_time, end_time });

  t.strictSame(await readPreserver(), ['same', 'same']);
  t.strictSame(await between('time_t_seconds', '1583074800', '1583074800'), ['one']);
  t.strictSame(await between('epoch_mseconds', then.getTime(), then.getTime()), ['one']);
  t.strictSame(await between('epoch_mseconds', 0, then.getTime() - 1), []);
  t.strictSame(
    await between('yyyy-MM-dd hh:mm', '2020-03-02 00:00', '2020-03-02 00:01'),
    ['one'],
    'local time',
  );
  t.strictSame(await between('relative_second', '-3600'), ['same', 'same']);
  t.strictSame(await between('relative_day', '-1', '-1'), ['two']);
  t.strictSame(await between('relative_month', '-1'), ['two', 'same', 'same']);
});

t.test('bad input names its field', async (t) => {
  await t.rejects(read({ logs: '../passwd' }), { code: 400, detail: /logs.*events-state/ });
  await t.rejects(read({ time_format: 'relative_day', start_time: 'x' }), {
    code: 400,
    detail: /start_time/,
  });
});

t.test('an answer past the limit holds the newest entries, and says so', async (t) => {
  await logLines(Array.from({ length: MAX_ENTRIES }, (_, index) => `${index}`));
  const { truncated, 'events-lifepreserver': log } = await read({ logs: 'events-lifepreserver' });
  t.equal(Object.values(log).at(-1).message, `${MAX_ENTRIES - 1}`);
  t.equal(Object.keys(log).length, MAX_ENTRIES);
  const end_time = truncated['events-lifepreserver'];
  t.strictSame(await readPreserver({ time_format: 'epoch_mseconds', end_time }), ['same', 'same']);
});
