// FreeBSD's rc.d, with scripts of the test's own under the stand-ins of support/scratch-host.
import { spawn } from 'node:child_process';
import { join } from 'node:path';
import t from 'tap';
import { apiClient } from '../../support/api.js';
import { startDaemon } from '../../support/daemon.js';
import { watchAlerts } from '../../support/host.js';
import { isAlive } from '../../support/processes.js';
import { scratchFreebsd, withoutScratchHost } from '../../support/scratch-host.js';
import { until } from '../../support/wait.js';

t.test('services under rc.d', { skip: withoutScratchHost }, async (t) => {
  const host = scratchFreebsd(t);
  host.addService('web', { enabled: true });
  host.addService('spare', { enabled: false });
  host.addService('sshd', { enabled: true, folder: 'etc/rc.d' });
  host.addService('rotate', { enabled: true, body: 'command=/bin/true\nstart_cmd=true\nstop_cmd=":"' });
  host.addService('attach', { enabled: true, body: 'command=$ROOT/bin/attach' });
  host.addService('mountall', { body: 'start_cmd=true', folder: 'etc/rc.d' });
  host.write('usr/local/etc/rc.d/legacy.sh', '#!/bin/sh\necho legacy ran >>$ROOT/calls\n', 0o755);
  for (const name of ['web', 'sshd']) host.service(name, 'start');

  const daemon = await startDaemon(t, host.options({ SERVICE_POLL_SECONDS: 1 }));
  const [api, socket] = [await apiClient(daemon), await daemon.connect()];
  const alerts = watchAlerts(api);
  const WEB = 'ServiceFailedAlert?service=web';
  const call = (action, args) => socket.call('sysadm/services', { action, ...args });
  const stateOf = async (name) => (await api.get(`/api/services/${name}`)).body.state;
  const crash = async (name) => {
    process.kill(host.pidOf(name), 'SIGKILL');
    await until(() => !isAlive(host.pidOf(name)));
  };

  await t.test('the list, in the original shape', async (t) => {
    const { services } = await call('list_services');
    t.strictSame(services.web, {
      name: 'web',
      tag: 'web_enable',
      path: join(host.root, 'usr/local/etc/rc.d/web'),
      description: 'The web service',
      is_enabled: 'true',
      is_running: 'true',
      state: 'running',
    });
    const { body } = await api.get('/api/services/', { key: await api.keyFor('audit') });
    t.strictSame(
      Object.values(body).map(({ name, state, startup }) => `${name} ${state} ${startup}`),
      [
        'attach stopped enabled',
        'mountall one_shot static',
        'rotate one_shot enabled',
        'spare stopped disabled',
        'sshd running enabled',
        'web running enabled',
      ],
    );
    t.notMatch(host.takeCalls().join('\n'), /legacy/, 'a script without rc.subr is never run');
  });

  await t.test('a service that is not enabled starts, stops and is enabled', async (t) => {
    t.strictSame(await call('start', { services: 'spare' }), { services_started: ['spare'] });
    t.ok(isAlive(host.pidOf('spare')));
    t.strictSame(await call('stop', { services: ['spare'] }), { services_stopped: ['spare'] });
    t.notOk(isAlive(host.pidOf('spare')));
    t.has(await api.post('/api/services/spare/stop'), { status: 200 }, 'a second stop is no failure');
    t.has((await api.post('/api/services/spare/enable')).body, { startup: 'enabled', state: 'stopped' });
    t.match(host.read('etc/rc.conf'), /^spare_enable="YES"$/m);
  });

  await t.test('what is refused changes nothing', async (t) => {
    const pid = host.pidOf('web');
    await t.rejects(call('stop', { services: ['web', 'wbe'] }), { detail: /There is no service .*wbe/ });
    await t.rejects(call('stop', { services: ['web', 'sshd'] }), { detail: /nobody can log in/ });
    for (const name of ['-e', '../rc.d/web', 'web stop', 'we*'])
      t.equal((await api.post(`/api/services/${encodeURIComponent(name)}/stop`)).status, 404, name);
    t.has(await api.post('/api/services/sshd/disable'), { status: 409, body: { needs_force: true } });
    t.equal((await api.post('/api/services/mountall/enable')).status, 409);
    const key = await api.keyFor('plan');
    t.equal((await api.post('/api/services/web/stop', undefined, { key })).status, 403);
    t.equal((await api.get('/api/services/web/log', { key })).status, 403);
    t.ok(isAlive(pid) && isAlive(host.pidOf('sshd')));
    t.has((await api.post('/api/services/sshd/stop?force=1')).body, { state: 'stopped' });
  });

  await t.test('a crash raises the only alert, and its button restarts the service', async (t) => {
    await crash('web');
    const alert = await alerts.raised(WEB);
    const keys = Object.values((await api.get('/api/alerts/')).body).map(({ key }) => key);
    t.strictSame(
      keys.filter((key) => key.startsWith('Service')),
      [WEB],
      'none for one-shots or what an admin stopped',
    );

    host.write('var/run/web.pid.refuses');
    t.match(await alerts.act(alert, '__restart_service'), { status: 424, text: /bad config at line 3/ });
    t.ok(await alerts.find(WEB));
    host.remove('var/run/web.pid.refuses');

    host.write('service.fails');
    await alerts.raised('ServicesUnreadAlert', ({ details }) => /Syntax error|web/.test(details));
    host.remove('service.fails');
    t.ok(await alerts.find(WEB), 'unknown clears nothing');
  });

  await t.test('a start that leaves nothing running fails, and names what worked', async (t) => {
    host.write('var/run/web.pid.crashes');
    await t.rejects(call('start', { services: ['web', 'rotate'] }), {
      detail: /web was started, but has failed.*It worked for rotate/s,
    });
    host.remove('var/run/web.pid.crashes');
    t.ok((await alerts.act(await alerts.raised(WEB), '__restart_service')).status < 300);
    await alerts.cleared(WEB);
    await alerts.cleared('ServicesUnreadAlert');
  });

  await t.test('the log has the lines of this service alone', async (t) => {
    const own = [
      'Dec  4 10:00:01 nas web[71]: listening',
      '<30>1 2026-12-04T10:00:03Z nas web 71 - - stopping',
    ];
    host.write(
      'var/log/messages',
      [own[0], 'Dec  4 10:00:02 nas webalizer[9]: web[71]: no', own[1], ''].join('\n'),
    );
    const { body } = await api.get('/api/services/web/log');
    t.strictSame(
      body.logs.map(({ lines }) => lines.at(-1)),
      [own[1], 'Starting web.'],
    );
    t.strictSame(body.logs[0], { source: join(host.root, 'var/log/messages'), lines: own });
  });

  await t.test(
    'a restart of the daemon keeps its services, and who stopped them; a boot does not',
    async (t) => {
      const pid = host.pidOf('web');
      await daemon.restart();
      t.strictSame(
        [await stateOf('web'), host.pidOf('web'), await stateOf('sshd')],
        ['running', pid, 'stopped'],
      );

      host.write('sysctls', host.read('sysctls').replace('0x0123', '0x4567'));
      host.write('etc/rc', 'read line\n');
      const rc = spawn('sh', [join(host.root, 'etc/rc'), 'autoboot']);
      t.teardown(() => void rc.kill());
      await daemon.restart();
      t.equal(await stateOf('sshd'), 'starting', 'rc has not come to it yet');
      rc.stdin.end();
      await until(async () => (await stateOf('sshd')) === 'failed');
    },
  );

  await t.test('an edit of rc.conf by hand is seen', async (t) => {
    await alerts.raised('ServiceFailedAlert?service=sshd');
    host.write('etc/rc.conf.d/sshd', 'sshd_enable="NO"\n');
    await alerts.cleared('ServiceFailedAlert?service=sshd');
    t.equal(await stateOf('sshd'), 'stopped');
  });

  await t.test("Deckhand's own service is stopped only by force, and after the answer", async (t) => {
    const body = `extra_commands=status\nstatus_cmd="echo deckhand is running as pid ${daemon.pid}."\nstop_cmd="kill ${daemon.pid}"`;
    host.addService('deckhand', { enabled: true, body });
    t.match(await api.post('/api/services/deckhand/stop'), { status: 409, text: /Deckhand itself/ });
    t.has((await api.post('/api/services/deckhand/stop?force=1')).body, { state: 'stopping' });
    t.equal((await daemon.exited)[0], 0);
  });
});
