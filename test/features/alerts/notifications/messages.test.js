// A whole daemon, as an admin meets it: through the command line and at the receivers.
import { writeFileSync } from 'node:fs';
import t from 'tap';
import { apiClient } from '../../../support/api.js';
import { startDaemon } from '../../../support/daemon.js';
import { hurry, hurryEnv } from '../../../support/hurry.js';
import { startMailReceiver, startWebReceiver } from '../../../support/receivers.js';
import { until } from '../../../support/wait.js';

const CHANNELS = '/api/options/notify_channels/';
const SILENCES = '/api/alerts/silences/';
const PUBLIC_URL = 'https://nas1.example.org/deckhand';
const daemon = await startDaemon(t, { settings: { PUBLIC_URL: `${PUBLIC_URL}/` }, env: hurryEnv() });
const api = await apiClient(daemon);
const web = await startWebReceiver(t);

const cli = (...args) => daemon.cli(args);
const notify = (key, fields, id = 1) =>
  api.put(`/api/alerts/?notify=${id}`, { key, message: key, ...fields });
const listed = async (family) =>
  Object.values((await api.get('/api/alerts/')).body).filter(({ key }) => key.startsWith(family));

/** What the webhook has had since the last call, without what this machine's own state may raise. */
async function received() {
  await notify('last');
  await until(() => web.taken.some(({ alert }) => alert?.key === 'custom|last'));
  return web.taken.splice(0).filter(({ alert }) => /^(custom\|(?!last)|FailedJob|LowStock)/.test(alert?.key));
}

t.test(
  'alerts raise says when nobody will be notified, and channels are added without their URL showing',
  async (t) => {
    t.match(await cli('alerts', 'raise', 'k', 'm'), {
      exitCode: 0,
      stderr: /^Nobody will be notified: add a channel/,
    });
    const add = (url) =>
      daemon.cli(['channels', 'add', 'ops', '--remind', 'hourly', '--json'], { input: `${url}\n` });
    const refused = await add(`http://me:12/s3cret@${web.host}/`);
    t.match(refused, { exitCode: 1, stderr: '%2F' });
    t.notMatch(refused.stderr, 's3cret');
    t.strictSame(JSON.parse((await add(`${web.url}/s3cret`)).stdout), {
      id: 1,
      name: 'ops',
      kind: 'webhook',
      min_severity: 'WARNING',
      remind_seconds: 3600,
    });
    t.match((await cli('alerts', 'raise', 'k', 'm')).stderr, '--notify 1 (ops)');
    t.equal((await cli('alerts', 'raise', 'k', 'm', '--notify', '1')).stderr, '');
    const [{ url, alert }] = await received();
    t.equal(url, `${PUBLIC_URL}/#/alerts/${alert.id}`);
  },
);

t.test(
  '200 failures of one command are one message and a count, and the recovery says what is true',
  async (t) => {
    const commands = [`test -e ${daemon.folder}/fixed`];
    const run = () => api.post('/api/jobs/', { commands });
    for (let round = 0; round < 20; round++) await Promise.all(Array.from({ length: 10 }, run));
    await until(async () => (await listed('FailedJob'))[0]?.times_seen === 200);
    t.match(await received(), { length: 1, 0: { text: /The job .* failed$/ } });
    writeFileSync(`${daemon.folder}/fixed`, '');
    await run();
    await until(async () => (await listed('FailedJob')).length === 0);
    t.match(await received(), {
      length: 1,
      0: { text: /^\[RESOLVED\] .*The job .* has succeeded$/, alert: { times_seen: 200 } },
    });
    t.match(
      (await cli('alerts', 'history', 'FailedJobAlert')).stdout,
      /cleared +The job .* failed \(seen 200 times\)/,
    );
  },
);

t.test('a silence holds messages back until it ends', async (t) => {
  t.match(
    (await cli('alerts', 'silence', 'custom|disk*', '--until', '2h', '--comment', 'Repair')).stdout,
    /^Silence 1 lasts/,
  );
  t.match(
    (await cli('alerts', 'raise', 'disk1', 'm', '--notify', '1')).stderr,
    /before .* when silence 1 ends/,
  );
  await api.delete(`/api/alerts/${(await notify('disk2')).body.id}`);
  await notify('fan');
  t.match(await received(), { length: 1, 0: { alert: { key: 'custom|fan' } } });
  t.match((await cli('alerts', 'silences')).stdout, /1 +custom\|disk\* +all .* admin +Repair/);
  await cli('alerts', 'unsilence', '1');
  t.match(await received(), { length: 1, 0: { alert: { key: 'custom|disk1' } } });

  const bus = await api.bus({ types: 'AlertSilence' });
  const { body: silence } = await api.post(SILENCES, { machine_id: 1, seconds: 1 });
  await notify('host', { machine_id: 1 });
  await bus.next(({ event, id }) => event === 'delete' && id === silence.id);
  await until(() => web.taken.length > 0);
  t.ok(performance.timeOrigin + web.attempts.at(-1).at > silence.ends_at * 1000 - 100);
  await received();
});

t.test('a silence that is unclear is refused', async (t) => {
  const cases = [
    [{ seconds: 60 }, 'key_pattern or a machine_id'],
    [{ key_pattern: '*' }, 'either ends_at or seconds'],
    [{ key_pattern: '*', seconds: 1, ends_at: 1 }, 'either ends_at or seconds'],
    [{ key_pattern: '*', ends_at: 1 }, 'next 366 days'],
    [{ key_pattern: '*', seconds: 367 * 86_400 }, 'seconds'],
    [{ key_pattern: '*', seconds: 1, host: 1 }, 'host'],
    [{ machine_id: 99, seconds: 1 }, 'no machine'],
  ];
  for (const [body, error] of cases)
    t.match(await api.post(SILENCES, body), { status: 400, body: { error } });
  t.equal(
    (await api.post(SILENCES, { key_pattern: '*', seconds: 1 }, { key: await api.keyFor('plan') })).status,
    403,
  );
  await daemon.sql`
    insert into alert_silences (key_pattern, comment, created_by, created_at, ends_at)
    select n, '', '', ${Date.now() / 1000}, ${Date.now() / 1000 + 600} from generate_series(1, 200) n`;
  t.equal((await api.post(SILENCES, { key_pattern: '*', seconds: 1 })).status, 409);
  await daemon.sql`delete from alert_silences`;
});

t.test('a burst is one mail and one chat message, led by the PROBLEM', async (t) => {
  const [mail, chat] = await Promise.all([startMailReceiver(t), startWebReceiver(t)]);
  for (const url of [`smtp://${mail.host}?from=nas@example.org&to=ops@example.org`, `slack+${chat.url}/`]) {
    const { body: channel } = await api.post(CHANNELS, { name: 'burst', url, min_severity: null });
    // The silence makes a burst of them however slow this machine is.
    const { body: silence } = await api.post(SILENCES, { key_pattern: `custom|${url}*`, seconds: 600 });
    for (const n of [1, 2, 3])
      await notify(
        url + n,
        { message: `fan ${n}`, severity: n === 2 ? 'PROBLEM' : 'INFO', details: `About ${n}` },
        channel.id,
      );
    await until(async () => (await daemon.sql`select from notifications where sender is null`).length === 0);
    await api.delete(SILENCES + silence.id);
  }
  await until(() => mail.taken.length > 0 && chat.taken.length > 0);
  const text = '[PROBLEM] fan 2 (and 2 more)';
  t.match(mail.taken, { length: 1, 0: { head: `Subject: ${text}`, body: /About 2[^]*About 1[^]*About 3/ } });
  t.match(chat.taken, { length: 1, 0: { text } });
  t.equal(
    chat.taken[0].attachments[0].text,
    `[PROBLEM] fan 2\n[INFO] fan 1\n[INFO] fan 3\n<${PUBLIC_URL}/#/alerts|Open in Deckhand>`,
  );
});

t.test('an open PROBLEM is repeated once in each period', async (t) => {
  await api.post('/api/alerts/clear');
  await notify('open', { severity: 'PROBLEM' });
  await notify('mild', { severity: 'WARNING' });
  await received();
  await daemon.sql`update alerts set notified = ${daemon.sql.json({ at: Date.now() / 1000 - 3600, channelId: 1 })} where not dismissed`;
  await hurry(daemon, 60);
  await until(() => web.taken.length > 0);
  await hurry(daemon, 60);
  t.match(await received(), {
    length: 1,
    0: { event: 'raised', reminder: true, text: '[PROBLEM] open (reminder)' },
  });
});

t.test('a stuck channel shows in the list and to doctor', async (t) => {
  web.answer = () => 404;
  await notify('stuck');
  await until(async () => (await api.get(`${CHANNELS}1/queue`)).body.last_error);
  t.match((await cli('channels')).stdout, /ops +webhook +WARNING +every 60 min +1 +HTTP 404/);
  t.match(
    (await cli('doctor')).stdout,
    'Messages are not getting through to ops (1 waiting, HTTP 404 Not Found)',
  );
  t.match((await cli('channels', 'discard', 'opz')).stderr, /no channel called "opz".*ops/);
  t.equal((await cli('channels', 'discard', 'ops')).exitCode, 0);
  t.same((await api.get(`${CHANNELS}1/queue`)).body, { waiting: 0, last_error: null });
});
