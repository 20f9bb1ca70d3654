// The requests of the original graphical client's pages, and the fields that it reads from each reply.
import { delimiter, join } from 'node:path';
import t from 'tap';
import { startDaemon } from '../../../support/daemon.js';
import { freebsdStandIns } from '../../../support/freebsd.js';
import { graphicalClient, unwrapped } from '../../../support/graphical.js';
import { scratchFreebsd, withoutScratchHost } from '../../../support/scratch-host.js';

t.test("the graphical client's pages", { skip: withoutScratchHost }, async (t) => {
  const [host, packages] = [scratchFreebsd(t), freebsdStandIns(t)];
  host.addService('sshd', { enabled: true });
  const PATH = join(host.root, 'bin') + delimiter + packages.env.PATH;
  const daemon = await startDaemon(t, host.options(packages.settings, { PATH }));
  const client = await graphicalClient(daemon);
  const { socket } = client;
  await client.send('sysadm-client-event-auto', 'events/subscribe', 'dispatcher');
  const finished = (matches) =>
    socket.event('dispatcher', (event) => event.state === 'finished' && matches(event));

  await t.test('the Control Panel offers no page that is not served', async (t) => {
    const { args } = await client.openControlPanel();
    for (const name of ['beadm', 'iohyve', 'network', 'pkg', 'services', 'systemmanager', 'update'])
      t.ok(args[`sysadm/${name}`], name);
    for (const name of ['users', 'firewall', 'moused', 'about', 'system'])
      t.notOk(args[`sysadm/${name}`], name);
  });

  await t.test('Devices and System Controls', async (t) => {
    const page = client.page('_sysadm_client_page_', 'sysadm/systemmanager');
    const devices = Object.values((await page('device_info', 'deviceinfo')).args.deviceinfo);
    t.ok(devices.length > 1 && devices.every((device) => device.class));
    t.match((await page('sysctl_info', 'sysctllist')).args.sysctllist['kern.maxfiles'], { value: /^65536$/ });
  });

  await t.test('Services', async (t) => {
    const page = client.page('sysadm_services_', 'sysadm/services');
    const sshd = async () => (await page('list', 'list_services')).args.services.sshd;
    await page('start', 'start', { services: ['sshd'] });
    t.hasStrict(await sshd(), { name: 'sshd', is_running: 'true', is_enabled: 'true' });
    t.ok((await page('stop', 'stop', { services: ['sshd'] })).isError);
    t.match(unwrapped((await sshd()).description), /^Not done: .*SSH/);
  });

  await t.test('Boot Environments, which asks again at once after an error reply', async (t) => {
    const page = client.page('beadm_auto_page_', 'sysadm/beadm');
    await page('create', 'createbe', { newbe: 'spare' });
    t.hasStrict((await page('list', 'listbes')).args.listbes.spare, { active: '-', mount: '-' });
    packages.set('ufs');
    const broken = await page('list', 'listbes');
    packages.unset('ufs');
    t.match(broken, { isError: false, args: { listbes: { '! Error': { nick: /^Failed/ } } } });
  });

  await t.test('Update Manager', async (t) => {
    const page = client.page('page_updates_', 'sysadm/update');
    async function check() {
      t.notOk((await page('checkup', 'checkupdates', { force: 'true' })).args.checkupdates, 'still checking');
      const ending = await finished((event) => event.process_id === 'sysadm_update_checkupdates');
      t.notOk(ending.event_system, 'a check is no update');
      return (await page('checkup', 'checkupdates')).args.checkupdates;
    }
    for (const [id, action] of Object.entries({ listbranch: 'listbranches', list_logs: 'listlogs' }))
      t.strictSame((await page(id, action)).args, { [action]: {} });
    for (const flag of ['outdated', 'unpatched', 'pool-full']) packages.set(flag);
    t.match(await check(), { status: 'updatesavailable', security: Object, packageupdate: Object });

    await page('startup', 'startupdate', { target: 'fbsdupdatepkgs' });
    t.notOk((await finished((event) => event.event_system === 'sysadm/update')).process_details);
    const log = socket.events('dispatcher').filter((event) => event.event_system === 'sysadm/update');
    t.equal(
      log
        .map((event) => event.update_log)
        .join('')
        .split('out of space').length,
      2,
      'it is shown once',
    );
    t.match(unwrapped((await check()).majorupgrade.version), /Failed: Job \d+: .*out of space/);
  });

  await t.test('AppCafe', async (t) => {
    const page = client.page('sysadm_pkg_auto_', 'sysadm/pkg');
    const [repo] = (await page('list_repos', 'list_repos')).args.list_repos.filter(
      (name) => name !== 'local',
    );
    t.ok((await page('list_cats', 'list_categories', { repo })).args.list_categories.includes('ftp'));
    const search = { repo, search_term: 'curlie ', category: '', search_excludes: [''] };
    t.strictSame((await page('pkg_search', 'pkg_search', search)).args.pkg_search.results_order, [
      'www/curlie',
    ]);

    const verify = await page('pkg_install_verify', 'pkg_install_verify', {
      repo,
      pkg_origins: 'www/curlie',
    });
    const { install_origins: origins, repo: chosen } = verify.args.pkg_install_verify;
    await page('pkg_install', 'pkg_install', { pkg_origins: origins, repo: chosen });
    t.match(await finished((event) => event.action === 'pkg_install'), {
      process_details: { outcome: 'succeeded' },
    });

    const removal = await page('pkg_remove', 'pkg_remove', { recursive: 'false', pkg_origins: 'ftp/curl' });
    t.match(removal.jobEvents.at(-1), {
      event_system: 'sysadm/pkg',
      state: 'error',
      action: /also remove git/,
    });
  });
});
