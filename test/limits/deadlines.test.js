import { randomBytes } from 'node:crypto';
import { existsSync, writeFileSync } from 'node:fs';
import { request } from 'node:https';
import { join } from 'node:path';
import t from 'tap';
import { apiClient } from '../support/api.js';
import { startCappedDaemon } from '../support/capped.js';
import { scratchFolder } from '../support/folders.js';
import { hurry, hurryEnv } from '../support/hurry.js';
import { passwordLogin } from '../support/logins.js';
import { signal, withDescendants } from '../support/processes.js';
import { startWebReceiver } from '../support/receivers.js';
import { until } from '../support/wait.js';

const programs = scratchFolder();
const asked = join(programs, 'asked');
writeFileSync(join(programs, 'pamtester'), `#!/bin/sh\n: > '${asked}'\nexec sleep 120\n`, { mode: 0o755 });
const daemon = await startCappedDaemon(t, {
  env: { ...hurryEnv(), PATH: `${programs}:${process.env.PATH}` },
  settings: { LOGIN_TIMEOUT_SECONDS: 600, PING_SECONDS: 1, BLACKLIST_AUTH_FAIL_LIMIT: 1 },
});
const api = await apiClient(daemon);

// Its seconds pass during the other tests.
const deaf = await daemon.connect({ autoPong: false });
let pings = 0;
deaf.ws.on('ping', () => pings++);
await deaf.subscribe('dispatcher');

t.test('a login that PAM does not answer in 20 s fails like any other', async (t) => {
  const login = passwordLogin(daemon, 'no-such-account', 'password');
  await until(() => existsSync(asked));
  t.ok(await hurry(daemon, 20));
  t.match((await login).error, { code: 401, detail: /name or password is wrong/ });
  t.ok(await daemon.logged(/pamtester did not answer within 20 s.*Refused a login/));
  t.equal((await passwordLogin(daemon, 'no-such-account', '\n')).code, 429, 'and counts as a failure');
});

t.test('an attempt to notify ends after 20 s', async (t) => {
  const web = await startWebReceiver(t);
  web.answer = () => new Promise(() => {});
  const channels = '/api/options/notify_channels/';
  const { body: channel } = await api.post(channels, { name: 'mute', url: web.url, min_severity: null });
  const attempt = api.post(`${channels}${channel.id}/test`);
  await until(() => web.attempts.length > 0);
  t.ok(await hurry(daemon, 20));
  t.match(await attempt, { status: 424, body: { error: /ETIMEDOUT/ } });
});

t.test('an action that another host starts and does not end in 60 s is a 424', async (t) => {
  const { body: machine } = await api.put('/api/machines/', { name: 'far' });
  const offer = { actions: { Scrub: '__scrub_pool' }, machine_id: machine.id };
  const { body: alert } = await api.put('/api/alerts/', { key: 'k', message: 'm', ...offer });
  // The test plays a host on the released build, which claims the request as it is written.
  await daemon.sql`update machines set online = true where id = ${machine.id}`;
  await daemon.sql`insert into heartbeats values (${machine.id}, gen_random_uuid(), now(), '1 day')`;
  await daemon.sql`alter table alert_action_requests alter state set default 'running'`;
  const action = api.post(`/api/alerts/${alert.id}/action/__scrub_pool`);
  const polls = () => daemon.sql`
    select from pg_stat_activity where query ~ '^\\s*delete from alert_action_requests\\s+where id'`;
  await until(async () => (await polls()).count > 0);
  await hurry(daemon, 60);
  t.match(await action, {
    status: 424,
    body: { error: /far started the action but has not reported its end/ },
  });
});

t.test('a backup whose reader takes nothing for 60 s is cut off', async (t) => {
  writeFileSync(join(daemon.stateDir, 'large'), randomBytes(32 * 2 ** 20));
  const response = await new Promise((resolve, reject) => {
    const how = { method: 'POST', headers: { authorization: `Bearer ${daemon.key}` }, agent: false };
    request(`${daemon.url}/api/backup`, { ...how, rejectUnauthorized: false }, resolve)
      .on('error', reject)
      .end();
  });
  const ended = new Promise((resolve) => response.on('error', resolve));
  t.ok(await hurry(daemon, 60));
  t.ok(await daemon.logged(/The client stopped reading/));
  response.resume();
  t.match(await ended, { message: /aborted/ });
});

t.test('/healthz fails when the database is frozen for 3 s', async (t) => {
  const health = () => daemon.http('GET', '/healthz', { key: null });
  const database = withDescendants([daemon.postgresPid]);
  for (const pid of database) signal(pid, 'SIGSTOP');
  try {
    t.equal((await health()).status, 503);
  } finally {
    for (const pid of database) signal(pid, 'SIGCONT');
  }
  t.ok(await until(async () => (await health()).status === 200));
});

t.test('a subscriber is cut after 3 unanswered pings', async (t) => {
  t.strictSame([(await deaf.closed).code, pings], [1006, 3]);
});

t.test('afterwards', (t) => daemon.checkSurvived(t));
