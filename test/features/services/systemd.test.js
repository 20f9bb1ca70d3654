// A real systemd, with units of the test's own.
import t from 'tap';
import { apiClient } from '../../support/api.js';
import { startDaemon } from '../../support/daemon.js';
import { watchAlerts } from '../../support/host.js';
import { scratchSystemd, withoutSystemd } from '../../support/systemd.js';

t.test('services under systemd', { skip: withoutSystemd }, async (t) => {
  const host = await scratchSystemd(t);
  const SLEEP = 'ExecStart=/bin/sleep 3600';
  host.addService(
    'web',
    `ExecStart=/bin/sh -c 'test ! -e ${host.root}/broken && exec sleep 3600'`,
    'WantedBy=default.target\nAlias=www.service',
  );
  host.addService('worker@', SLEEP);
  host.addService('once', 'Type=oneshot\nExecStart=/bin/true');
  host.addService('slow', 'Type=notify\nTimeoutStartSec=infinity\nExecStart=/bin/sleep 3600');
  host.addService('looping', 'ExecStart=/bin/false\nRestart=always\nRestartSec=3600');
  host.addService('periodic', 'ExecStart=/bin/true\nRestart=always\nRestartSec=3600');
  host.addService('unwanted', 'ExecStart=/bin/false');
  host.addService('helper', SLEEP, '');
  host.addService('hidden', SLEEP);
  const enabled = ['web', 'worker@a', 'once', 'slow', 'looping', 'periodic'];
  host.systemctl('enable', ...enabled);
  host.systemctl('mask', 'hidden');
  host.systemctl('start', '--no-block', ...enabled, 'unwanted');
  host.write('bin/journalctl', '#!/bin/sh\necho "asked for $*"\n', 0o755);

  const daemon = await startDaemon(t, host.options({ SERVICE_POLL_SECONDS: 1 }));
  const api = await apiClient(daemon);
  const alerts = watchAlerts(api);
  const keyOf = (name) => `ServiceFailedAlert?service=${name}`;
  const change = (name, verb) => api.post(`/api/services/${name}/${verb}`);

  await t.test('only the enabled service that keeps crashing raises an alert', async (t) => {
    t.match(await alerts.raised(keyOf('looping')), { severity: 'PROBLEM', details: /exit-code, status: 1/ });
    const keys = Object.values((await api.get('/api/alerts/')).body).map(({ key }) => key);
    t.strictSame(
      keys.filter((key) => key.startsWith('Service')),
      [keyOf('looping')],
    );
    const { body } = await api.get('/api/services/');
    t.strictSame(
      Object.values(body).map(({ name, state, startup }) => `${name} ${state} ${startup}`),
      [
        'helper stopped static',
        'hidden stopped masked',
        'looping failed enabled',
        'once stopped enabled',
        'periodic starting enabled',
        'slow starting enabled',
        'unwanted failed disabled',
        'web running enabled',
        'worker@a running enabled',
      ],
    );
    t.has((await change('looping', 'stop')).body, { state: 'stopped' });
    await alerts.cleared(keyOf('looping'));
  });

  await t.test('names, and what systemd would not do', async (t) => {
    for (const name of ['www', 'web.service'])
      t.equal((await api.get(`/api/services/${name}`)).body.name, 'web');
    for (const name of ['nope', 'worker@', 'w*', '--all', 'default.target', 'a+b'])
      t.equal((await change(encodeURIComponent(name), 'stop')).status, 404, name);
    t.match(await change('hidden', 'start'), { status: 409, text: /is masked/ });
    t.equal((await change('helper', 'enable')).status, 409);
    t.match((await api.get('/api/services/www/log?lines=5')).body.logs[0].lines, [
      /--unit=web.service --lines=5 /,
    ]);
  });

  await t.test('the command line', async (t) => {
    t.match(
      (await daemon.cli(['services', '--failed'])).stdout,
      /^NAME.*\nunwanted +failed +disabled[^\n]*$/,
    );
    t.match(await daemon.cli(['services', 'disable', 'worker@a']), {
      exitCode: 0,
      stdout: /worker@a is disabled, and running/,
    });
    t.match(await daemon.cli(['services', 'start', 'unwanted']), { exitCode: 1, stderr: /has failed/ });
    const { body } = await api.get('/api/audit/');
    t.match(JSON.stringify(body), /"summary":"Disable a service","object":"worker@a","outcome":"succeeded"/);
  });

  await t.test('without the database, a crash is alerted and the service restarted', async (t) => {
    const bringBack = await daemon.stopDatabase();
    const pidOf = async () => (await api.get('/api/services/web')).body.pids[0];
    process.kill(await pidOf(), 'SIGKILL');
    await daemon.logged(/The service web has failed/);
    t.has((await change('web', 'restart')).body, { state: 'running' });
    await bringBack();
    await alerts.cleared(keyOf('web'));
  });

  await t.test('a systemctl that says nothing is unknown, and a recovery by hand is seen', async (t) => {
    host.write('broken');
    host.systemctl('restart', 'web');
    await alerts.raised(keyOf('web'));
    host.write('systemctl.instead', 'exit 0\n');
    host.remove('broken');
    host.systemctl('restart', 'web');
    await alerts.raised('ServicesUnreadAlert');
    t.ok(await alerts.find(keyOf('web')));
    t.equal((await api.get('/api/services/')).status, 424);
    host.remove('systemctl.instead');
    await alerts.cleared(keyOf('web'));
    await alerts.cleared('ServicesUnreadAlert');
  });
});
