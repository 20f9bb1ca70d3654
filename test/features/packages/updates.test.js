import { appendFileSync } from 'node:fs';
import { join } from 'node:path';
import t from 'tap';
import { apiClient } from '../../support/api.js';
import { checkView, PHONE, startBrowser, withoutBrowser } from '../../support/browser.js';
import { startDaemon } from '../../support/daemon.js';
import { freebsdStandIns } from '../../support/freebsd.js';
import { finishedJob, jobClient } from '../../support/jobs.js';
import { until } from '../../support/wait.js';

const host = freebsdStandIns(t);
const daemon = await startDaemon(t, { settings: host.settings, env: host.env });
const api = await apiClient(daemon);
const jobs = await jobClient(daemon, { origin: 'sysadm-client' });
const update = async (action, args) => (await jobs.socket.call('sysadm/update', { action, ...args }))[action];

const plain = await daemon.connect();
// The original client gets its refusals in another form.
const caller = (action, args) => plain.call('sysadm/update', { action, ...args });

const status = async () => (await api.get('/api/updates/')).body;
const settled = () =>
  until(async () => ((known) => known.job_id === null && known.checked_at !== null && known)(await status()));
const check = async () => finishedJob(api, (await api.post('/api/updates/check')).body.id).then(status);
const apply = async (body) => finishedJob(api, (await api.post('/api/updates/apply', body)).body.id);
const environments = async () =>
  (await api.get('/api/boot_environments/')).body.boot_environments.map(({ name }) => name);
const alerts = async () =>
  Object.fromEntries(Object.values((await api.get('/api/alerts/')).body).map((alert) => [alert.key, alert]));
const alertKeys = (...keys) =>
  until(
    async () =>
      Object.keys(await alerts())
        .sort()
        .join() === keys.join(),
    `the alerts ${keys}`,
  );

t.test('a check tells what waits, and what is a security fix', async (t) => {
  t.hasStrict(await status(), {
    status: 'notchecked',
    packages: null,
    security_fixes: null,
    reboot_required: false,
  });
  await jobs.socket.call('events/subscribe', 'system-state');
  for (const flag of ['outdated', 'vulnerable', 'unpatched']) host.set(flag);
  t.hasStrict(await check(), {
    status: 'updatesavailable',
    base: '14.2-RELEASE-p3',
    packages: [{ name: 'curl', action: 'upgrade', installed: '8.4.0', available: '8.5.0', security: true }],
    security_fixes: 2,
    unfixed: ['py39-setuptools'],
  });
  t.match(await daemon.cli(['updates']), {
    exitCode: 0,
    stdout: /base system .*p3 +security\ncurl +8.4.0 +8.5.0 +security\n.*py39-setuptools/s,
  });
  t.strictSame(await alerts(), {}, 'alerts come only with a schedule');

  const waiting = {
    status: 'updatesavailable',
    security: { name: '14.2-RELEASE-p3' },
    packageupdate: { count: '1' },
  };
  t.has(await update('checkupdates'), waiting);
  t.has((await jobs.socket.event('system-state', (args) => args.updates?.last_check)).updates, waiting);
  const event = await jobs.finished('sysadm_update_checkupdates');
  t.strictSame(
    [event.process_id, event.event_system],
    ['sysadm_update_checkupdates', undefined],
    'it is not shown as an update',
  );
});

t.test('an outdated pkg does not hide the rest', async (t) => {
  host.set('old-pkg');
  t.has((await check()).packages, [{ name: 'curl', security: true }, { name: 'pkg' }]);
  host.unset('old-pkg');
});

t.test("Update Manager's settings", async (t) => {
  const fixed = { auto_update: 'disabled', auto_update_reboot: 'disabled' };
  const save = (args) =>
    update('changesettings', {
      maxbe: '2',
      ...fixed,
      package_set: 'STABLE',
      cdn_type: 'Traditional',
      ...args,
    });
  for (const args of [
    { auto_update: 'all' },
    { auto_update_reboot: '3' },
    { package_set: 'UNSTABLE' },
    { maxbe: '0' },
    { maxbe: '101' },
  ])
    await t.rejects(caller('changesettings', { maxbe: '3', ...args }), {
      detail: new RegExp(Object.keys(args)[0]),
    });
  t.strictSame(await update('listsettings'), { maxbe: '5', ...fixed });
  t.strictSame(await save(), { result: 'success' });
  t.equal((await api.get('/api/updates/settings')).body.keep, 2);
  t.strictSame(await update('listbranches'), {});
  await t.rejects(caller('applyupdate'), { detail: /No installed update waits/ });
});

t.test('a scheduled check raises alerts, installs nothing, and clears none when it fails', async (t) => {
  t.equal((await api.patch('/api/updates/settings', { check_frequency: 'often' })).status, 400);
  t.match(await daemon.cli(['updates', 'settings', '--check', 'daily@6']), {
    stdout: /daily@6, next in.*last 2/s,
  });
  await alertKeys('UpdatesAlert');
  t.has((await alerts()).UpdatesAlert, {
    severity: 'WARNING',
    message: 'Updates are waiting: 3, of which security fixes: 2',
  });

  host.set('broken');
  t.match(await daemon.cli(['updates', 'check']), { exitCode: 1, stdout: /unknown what waits.*malformed/s });
  t.hasStrict(await status(), { status: 'checkfailed', packages: null });
  await alertKeys('UpdateCheckAlert', 'UpdatesAlert');
  host.unset('broken');
  host.set('no-vulnxml');
  t.match(await check(), { status: 'updatesavailable', security_error: /pkg audit/ });
  await until(async () => /which packages/.test((await alerts()).UpdateCheckAlert.message));

  for (const flag of ['no-vulnxml', 'outdated', 'unpatched', 'vulnerable']) host.unset(flag);
  host.set('new-kernel');
  t.notMatch(host.takeCalls().join('\n'), /install|upgrade -y|bectl/);
  await check();
  await alertKeys('RebootRequiredAlert');
  await t.rejects(caller('applyupdate'), { code: 409, detail: /HOST_CONTROL/ }, 'which is off in tests');
  await api.patch('/api/updates/settings', { check_frequency: 'manual' });
  await alertKeys();
  host.unset('new-kernel');
});

t.test('an update takes a boot environment first, and installs nothing without it', async (t) => {
  const old = ['2020-01-01-000000', '2021-01-01-000000', '2022-01-01-000000'].map(
    (time) => `before-update-${time}`,
  );
  const rows = [
    [old[0], '/mnt'],
    [old[1], '-'],
    [old[2], '-'],
    ['before-update-mine', '-'],
  ];
  await environments();
  appendFileSync(
    join(host.folder, 'boot-environments'),
    rows.map(([name, mount]) => `${name}\t-\t${mount}\t1M\t2020-01-01 00:00\n`).join(''),
  );
  const installs = () => host.takeCalls().filter((call) => /create|install|upgrade -y/.test(call));

  host.set('pool-full');
  host.takeCalls();
  const failed = await apply();
  t.match(failed, { outcome: 'failed', output: /Nothing was installed.*out of space/ });
  t.match(installs(), { length: 1, 0: /^bectl create/ });
  host.unset('pool-full');

  const retried = await finishedJob(api, (await api.post(`/api/jobs/${failed.id}/retry`)).body.id);
  t.match(installs(), [/^bectl create -r before-update-/, /fetch install$/, 'pkg upgrade -y']);
  t.notMatch(retried.output, /Destroyed/, 'the retry of a failed update pushes none out');
  t.equal((await settled()).status, 'noupdates', 'a check follows');
  await alertKeys();

  const { exitCode, stdout } = await daemon.cli(['updates', 'apply', '--scope', 'packages']);
  t.equal(exitCode, 0);
  t.match(
    stdout,
    /Created the boot .*Destroyed .*2022.*Destroyed .*2021.*Kept .*2020.*in use.*Working on upgrade/s,
  );
  t.strictSame((await environments()).slice(2), ['default', 'before-update-mine', old[0]]);
  await settled();

  const logs = await update('listlogs');
  const name = Object.keys(logs).find((key) => key.endsWith(`-job-${retried.id}`));
  t.match([Object.keys(logs).length, logs[name]], [3, { name, started: /^\d{10}$/, finished: /^\d{10}$/ }]);
  t.strictSame(await update('readlogs', { logs: name }), { [name]: retried.output });
  const checkLog = name.replace(/\d+$/, (await status()).check_job_id);
  for (const other of [checkLog, '../../admin.key'])
    await t.rejects(caller('readlogs', { logs: other }), { detail: /no update log/ });
});

t.test('the audit trail and the command line', async (t) => {
  const bootenv = (...args) => daemon.cli(['bootenv', ...args]);
  t.match(await bootenv('create', 'trial', '--from', 'before-update-mine'), { exitCode: 0 });
  t.match(await bootenv('activate', 'trial', '--once'), { stdout: /next time only/ });
  t.match(await bootenv(), { stdout: /trial +next boot.*default +running, default +\/ +1.52G/s });
  t.match(await bootenv('destroy', 'trial', '--force'), { exitCode: 1, stderr: /will boot from/ });
  const { text } = await api.get('/api/audit/?limit=100');
  for (const part of ['Install updates', 'daily@6', 'before-update-mine', 'Activate a boot environment'])
    t.match(text, part);
});

await t.test('the console', { skip: withoutBrowser }, async (t) => {
  for (const flag of ['outdated', 'vulnerable', 'unpatched', 'new-kernel']) host.set(flag);
  const open = await startBrowser(t, daemon);
  const ui = await open(t, '/host/updates');
  await ui.click('Check now');
  t.ok(await ui.sees('Security fix', ui.row('curl')));
  t.ok(await ui.sees('A reboot is due'));
  await checkView(t, ui, 'updates');
  await ui.click('Change');
  await ui.submit('Save', { Keep: 7 });
  t.ok(await ui.sees('keeping the last 7'));

  host.set('slow');
  await ui.click('Install updates');
  await ui.field('Save the system first, if its root is on ZFS').waitFor();
  await ui.submit('Install', { 'What to install': { label: 'Only packages' } });
  t.ok(await ui.sees('Working on upgrade'), 'while it runs');
  await checkView(t, ui, 'updates-running');
  for (const flag of ['outdated', 'unpatched', 'slow']) host.unset(flag);
  t.ok(await ui.sees('No updates are waiting'));

  await ui.visit('/host/boot');
  await ui.click('New boot environment');
  await ui.submit('Create', { Name: 'spare' });
  await ui.click('Mount', ui.row('spare'));
  t.ok(await ui.sees('/tmp/be_mount', ui.row('spare')));
  await checkView(t, ui, 'boot-environments');
  await ui.click('Unmount', ui.row('spare'));
  await ui.click('Destroy spare');
  await ui.submit('Destroy');
  t.ok(await ui.loses(ui.row('spare')));
  await checkView(
    t,
    await open(t, '/host/boot', PHONE).then(async (phone) => (await phone.sees('Running')) && phone),
    'boot-phone',
  );
});

t.test('a check that fell due while the daemon was down is made up for', async (t) => {
  await api.patch('/api/updates/settings', { check_frequency: 'yearly' });
  const { check_job_id: before } = await settled();
  await daemon.sql`update host_state set value = jsonb_set(value::jsonb, '{status,next_run}', '1')::json where key = 'updates.settings'`;
  await daemon.restart();
  const read = async (path) => (await daemon.http('GET', path)).body;
  const id = await until(async () => ((id) => id > before && id)((await read('/api/updates/')).check_job_id));
  t.equal((await read(`/api/jobs/${id}`)).username, 'deckhand');
  t.ok((await read('/api/updates/settings')).next_check > Date.now() / 1000);
});
