// The monitors are stand-ins, which answer as Healthchecks' and Uptime Kuma's sources and manuals say.
import { once } from 'node:events';
import { createServer } from 'node:http';
import t from 'tap';
import { Heartbeat } from '../../../dist/features/monitoring/heartbeat.js';
import { sendHeartbeat } from '../../../dist/features/monitoring/heartbeat-request.js';
import { runCli, startDaemon } from '../../support/daemon.js';
import { until } from '../../support/wait.js';

const PUSH_PATH = '/api/push/s3cret?status=up&msg=OK&ping=';

async function startMonitor(t) {
  const monitor = { requests: [], answer: [200, '{"ok":true}'] };
  const server = createServer(({ method, url, headers }, response) => {
    monitor.requests.push({ method, url, authorization: headers.authorization });
    if (monitor.answer) response.writeHead(monitor.answer[0], { location: '/moved' }).end(monitor.answer[1]);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  t.teardown(() => server.close().closeAllConnections());
  return Object.assign(monitor, { url: `http://127.0.0.1:${server.address().port}` });
}

t.test('only an answer that shows the ping was taken counts', async (t) => {
  const monitor = await startMonitor(t);
  for (const [answer, failure] of [
    [[200, 'OK'], undefined],
    [[201, 'Created'], undefined],
    [[200, 'OK (not found)'], 'not found'],
    [[200, 'OK (rate limited)'], 'rate limited'],
    [[404, '{"ok":false,"msg":"Monitor not found or not active."}'], 'HTTP 404 Not Found'],
    [[302, ''], 'HTTP 302 Found'],
    [[200, 'x'.repeat(10_000_000)], undefined],
    [undefined, 'no answer in 0.2 s'],
  ]) {
    monitor.answer = answer;
    const url = new URL(monitor.url.replace('//', '//me:pw@') + PUSH_PATH);
    t.equal(await sendHeartbeat(url, '', answer ? 60_000 : 200), failure);
  }
  t.strictSame(monitor.requests[0], {
    method: 'GET',
    url: PUSH_PATH,
    authorization: `Basic ${btoa('me:pw')}`,
  });
});

t.test('a daemon that is not watching sends none', async (t) => {
  const [monitor, warnings] = [await startMonitor(t), []];
  const reasons = ['the host is not being read', 'the host is not being read'];
  const heartbeat = new Heartbeat({
    settings: { HEARTBEAT_URL: monitor.url, HEARTBEAT_SECONDS: 0.05, HEARTBEAT_PIN: '' },
    alerts: { clear() {} },
    log: { warn: (text) => warnings.push([text, monitor.requests.length]) },
    whyNotWatching: () => reasons.pop(),
  });
  heartbeat.start();
  await until(() => monitor.requests.length > 0);
  heartbeat.stop();
  t.strictSame(reasons, []);
  t.strictSame(warnings, [['Sending no heartbeat: the host is not being read', 0]]);
});

t.test('a daemon beats, tells of a URL that does not work, and never shows it', async (t) => {
  const monitor = await startMonitor(t);
  const daemon = await startDaemon(t, {
    settings: { HEARTBEAT_URL: monitor.url + PUSH_PATH, HEARTBEAT_SECONDS: 1 },
  });
  const alerts = async () => (await daemon.http('GET', '/api/alerts/')).text;
  await until(() => monitor.requests.length >= 2);
  monitor.answer = [200, 'OK (not found)'];
  await until(async () => /heartbeat does not reach/.test(await alerts()), 'the alert');
  t.notMatch((await alerts()) + JSON.stringify(daemon.log), 's3cret');
  monitor.answer = [200, 'OK'];
  await until(async () => !/heartbeat does not reach/.test(await alerts()), 'the recovery');

  const own = new URL(`${daemon.url}/healthz`);
  t.equal(await sendHeartbeat(own, daemon.pin, 60_000), undefined, 'a pin trusts a self-signed certificate');
  t.match(await sendHeartbeat(own, '', 60_000), /SELF_SIGNED.*set HEARTBEAT_PIN/);
  t.match(await sendHeartbeat(own, `sha256//${'A'.repeat(43)}=`, 60_000), /not the pinned/);
});

t.test('a URL without its scheme is refused, unquoted', async (t) => {
  const { exitCode, stderr } = await runCli(['serve', '--check'], {
    settings: { HEARTBEAT_URL: 'localhost/ping/s3cret' },
  });
  t.equal(exitCode, 1);
  t.match(stderr, /HEARTBEAT_URL must be one URL that starts with https:\/\/ or http:\/\/$/);
});
