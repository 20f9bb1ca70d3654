import t from 'tap';
import { apiClient } from '../../support/api.js';
import { startDaemon } from '../../support/daemon.js';
import { freebsdStandIns } from '../../support/freebsd.js';
import { jobClient } from '../../support/jobs.js';
import { until } from '../../support/wait.js';

const host = freebsdStandIns(t);
const daemon = await startDaemon(t, { settings: host.settings, env: host.env });
const jobs = await jobClient(daemon, { origin: 'sysadm-client' });

const classCaller =
  (path, socket = jobs.socket) =>
  async (action, args) =>
    (await socket.call(path, { action, ...args }))[action];
const [pkg, update, iohyve] = ['pkg', 'update', 'iohyve'].map((name) => classCaller(`sysadm/${name}`));
const act = async (action, args) => jobs.finished((await pkg(action, args)).proc_id);
const takeChanges = () => host.takeCalls().filter((call) => !call.startsWith('pkg which'));
const isLive = (event) => event.seq === undefined;

async function check() {
  await update('checkupdates', { force: true });
  await jobs.finished('sysadm_update_checkupdates');
  return (await update('checkupdates')).status;
}

t.test('pkg actions run one at a time, as the original commands', async (t) => {
  host.set('slow');
  const first = await pkg('pkg_install', { pkg_origins: 'www/nginx', repo: 'FreeBSD' });
  t.match(first, { status: 'pending', proc_id: /^sysadm_pkg_install-\{[\da-f-]{36}\}$/ });
  await pkg('pkg_remove', { pkg_origins: ['a', 'b'] });
  for (const action of ['pkg_lock', 'pkg_unlock']) await pkg(action, { pkg_origins: 'ftp/py-pycurl@py39' });
  await pkg('pkg_update', { force: 'true' });
  await pkg('pkg_upgrade');
  const last = await pkg('pkg_autoremove');
  t.equal((await jobs.next(first.proc_id, isLive)).pkg_log, 'Working on install\n');
  const queue = Object.values((await jobs.call('list')).jobs.pkg_queue);
  t.equal(queue.map(({ state }) => state[0]).join(''), 'rpppppp');
  t.strictSame(takeChanges(), [first.proc_cmd]);
  t.equal(first.proc_cmd, 'pkg install -y --repository FreeBSD www/nginx');

  host.unset('slow');
  const event = await jobs.finished(last.proc_id);
  t.strictSame(Object.keys(event), ['state', 'event_system', 'action', 'pkg_log', 'process_details', 'seq']);
  t.strictSame(host.takeCalls(), [
    'pkg delete -y -R a b',
    'pkg lock -y ftp/py-pycurl@py39',
    'pkg unlock -y ftp/py-pycurl@py39',
    'pkg update -f',
    'pkg upgrade -y',
    'pkg autoremove -y',
  ]);
});

t.test('pkg exits with 1 both for a finding and for a fault', async (t) => {
  t.hasStrict(await act('pkg_audit'), { vulnerable_pkgs: [], impacts_pkgs: [] });
  for (const flag of ['vulnerable', 'outdated']) host.set(flag);
  t.has(await act('pkg_audit'), {
    vulnerable_pkgs: ['curl', 'py39-setuptools'],
    impacts_pkgs: ['git', 'rust'],
  });
  t.has(await act('pkg_check_upgrade'), {
    updates_available: 'true',
    process_details: { outcome: 'succeeded' },
  });
  host.set('broken');
  const event = await act('pkg_check_upgrade');
  t.strictSame([event.process_details.outcome, event.updates_available], ['failed', undefined]);
  await t.rejects(pkg('pkg_info'), { code: '424', detail: /malformed/ });
  for (const flag of ['broken', 'outdated']) host.unset(flag);
});

t.test('pkg_info and pkg_search', async (t) => {
  t.has(await pkg('pkg_info'), {
    'ftp/curl': { desc: 'One.\n\nTwo.', automatic: '1' },
    'devel/git': { locked: '1' },
  });
  t.strictSame(Object.keys(await pkg('pkg_info', { category: 'devel' })), ['devel/git']);
  t.strictSame(await pkg('pkg_info', { pkg_origins: 'no/such' }), {});
  t.has((await pkg('pkg_info', { pkg_origins: 'ftp/curl', result: 'full' }))['ftp/curl'], {
    dependencies: ['dns/libpsl', 'security/libssh2'],
    options: { IPV6: 'on' },
    files: ['/usr/local/bin/curl'],
  });
  const { 'www/curlie': bare } = await pkg('pkg_info', {
    repo: 'FreeBSD',
    pkg_origins: 'curlie',
    result: 'full',
  });
  t.strictSame([bare.dependencies, bare.options], [[], {}]);
  t.strictSame(await pkg('pkg_info', { repo: 'FreeBSD', pkg_origins: 'none' }), {});
  await t.rejects(pkg('pkg_info', { repo: 'Free', category: 'ftp' }), {
    code: '404',
    detail: /local, FreeBSD$/,
  });
  host.set('no-catalog');
  await t.rejects(pkg('pkg_info', { repo: 'FreeBSD', category: 'ftp' }), {
    code: '409',
    detail: /pkg_update/,
  });
  host.unset('no-catalog');
  const { results_order } = await pkg('pkg_search', { repo: 'FreeBSD', search_term: 'curl' });
  t.strictSame(results_order, ['ftp/curl', 'www/curlie', 'ftp/py-pycurl', 'py39-pycurl']);
});

t.test('what AppCafe asks', async (t) => {
  t.strictSame(await pkg('list_repos'), ['local', 'FreeBSD']);
  t.strictSame(await pkg('list_categories'), ['devel', 'ftp']);
  t.strictSame(await pkg('list_categories', { repo: 'FreeBSD' }), ['devel', 'ftp', 'www']);
  await t.rejects(pkg('list_categories', { repo: 'Free' }), { code: '404' });
  const full = { repo: 'FreeBSD', pkg_origins: 'curlie', result: 'full' };
  t.equal((await pkg('pkg_info', full))['www/curlie'].pkgsize, '6000');
  t.notOk(
    'reverse_dependencies' in (await pkg('pkg_info', { result: 'full' }))['devel/git'],
    'which would hide it',
  );
  for (const repo of ['FreeBSD', undefined]) {
    const plan = await pkg('pkg_install_verify', { pkg_origins: 'www/curlie', repo });
    t.hasStrict(plan, { install_origins: ['www/curlie'], repo: repo ?? 'local', conflicts: ['git'] });
    t.strictSame(Object.keys(plan.install).sort(), ['curlie', 'py311-pycurl']);
    t.hasStrict(plan.install.curlie, { origin: 'www/curlie', version: '1.7', pkgsize: '6000' });
  }
});

t.test('a removal that is not recursive is refused where pkg would take dependents along', async (t) => {
  const remove = (...pkg_origins) => ({ pkg_origins, recursive: 'false', force: 'true' });
  await t.rejects(pkg('pkg_remove', remove('ftp/curl')), { code: '409', detail: /also remove git/ });
  t.equal((await act('pkg_remove', remove('ftp/curl', 'git'))).process_details.outcome, 'succeeded');
});

t.test('our PostgreSQL goes only by force, also where only the fetch shows a conflict', async (t) => {
  const flags = ['packaged', 'conflict', 'old-pkg'];
  for (const flag of flags) host.set(flag);
  const refusal = { code: '409', detail: /remove postgresql15-server, which Deckhand runs on/ };
  await t.rejects(pkg('pkg_remove', { pkg_origins: 'postgresql15-client' }), refusal);
  t.match(await act('pkg_upgrade'), { pkg_log: refusal.detail, process_details: { outcome: 'failed' } });
  await t.rejects(update('startupdate', { target: 'fbsdupdatepkgs' }), refusal);
  t.notOk(host.takeCalls().includes('pkg upgrade -y'));
  await act('pkg_upgrade', { force: 'true' });
  t.strictSame(host.takeCalls(), ['pkg upgrade -y']);
  host.unset('conflict');
  t.equal((await act('pkg_upgrade')).process_details.outcome, 'succeeded');
  for (const flag of flags) host.unset(flag);
});

t.test('updates cover the base system and the packages', async (t) => {
  const auditor = await daemon.connect({ key: await (await apiClient(daemon)).keyFor('audit') });
  host.takeCalls();
  t.equal(
    (await classCaller('sysadm/update', auditor)('checkupdates', { force: true })).status,
    'notchecked',
  );
  t.strictSame(host.takeCalls(), [], 'only an admin starts a check');
  t.equal(await check(), 'noupdates');
  for (const flag of ['unpatched', 'outdated']) {
    host.set(flag);
    t.equal(await check(), 'updatesavailable', flag);
    host.unset(flag);
  }
  t.notMatch(host.takeCalls().join('\n'), /install|upgrade -y/);

  host.set('slow');
  const { queueid, command } = await update('startupdate', { target: 'fbsdupdatepkgs' });
  t.equal(command, 'freebsd-update --not-running-from-cron fetch install && pkg upgrade -y');
  t.equal((await update('checkupdates')).status, 'updaterunning');
  await t.rejects(update('startupdate', { target: 'pkgupdate' }), { code: '409' });
  t.strictSame(await update('stopupdate'), { result: 'success' });
  t.equal((await jobs.finished(queueid)).process_details.outcome, 'killed');
  t.match(await update('stopupdate'), { result: /^error/ });
  host.unset('slow');

  for (const flag of ['pkgbase', 'unpatched', 'new-kernel']) host.set(flag);
  t.equal(await check(), 'rebootrequired', 'and freebsd-update is not asked on pkgbase');
});

t.test('a release past its end of life is reported, and still checked and updated', async (t) => {
  const alerts = async () => (await daemon.http('GET', '/api/alerts/')).text;
  for (const flag of ['pkgbase', 'unpatched', 'new-kernel']) host.unset(flag);
  for (const flag of ['end-of-life', 'outdated']) host.set(flag);
  t.equal(await check(), 'updatesavailable');
  t.equal((await update('checkupdates')).end_of_life, 'FreeBSD 14.2-RELEASE-p2');
  await until(async () => (await alerts()).includes('EndOfLifeAlert'));

  for (const install of [[], ['freebsd-update --not-running-from-cron install']]) {
    host.takeCalls();
    await jobs.finished((await update('startupdate', { target: 'fbsdupdatepkgs' })).queueid);
    await jobs.finished('sysadm_update_checkupdates');
    const changes = takeChanges().filter((call) => /cron install|upgrade -y/.test(call));
    t.strictSame(changes, [...install, 'pkg upgrade -y']);
    host.set('unpatched');
  }
  host.unset('end-of-life');
  await check();
  await until(async () => !(await alerts()).includes('EndOfLifeAlert'));
});

t.test('iohyve', async (t) => {
  const web = { vmm: 'YES', running: 'NO', rcboot: 'NO', description: 'Mon Feb  1 15:11:57 EST 2016' };
  t.strictSame(await iohyve('listvms'), { web });
  t.strictSame(await iohyve('listisos'), ['disc1.iso']);

  host.set('slow');
  const { queueid } = await iohyve('fetchiso', { url: 'file:///images/disc2.iso' });
  const fields = { event_system: 'sysadm/iohyve', filename: 'disc2.iso' };
  t.has(await jobs.next(queueid, isLive), { ...fields, percent_done: '12%', download_rate: '2345 kBps' });
  host.unset('slow');
  t.has(await jobs.finished(queueid), { ...fields, percent_done: '100%', download_rate: '11 MBps' });

  for (const [verb, running] of Object.entries({ start: 'YES', stop: 'NO' })) {
    await jobs.finished((await iohyve(verb, { name: 'web' })).queueid);
    t.equal((await iohyve('listvms')).web.running, running);
    await t.rejects(iohyve(verb, { name: 'web' }), { code: '409' });
  }
  await t.rejects(iohyve('start', { name: 'db' }), { code: '404' });
});

t.test('nothing that looks like an option, a pattern or a command reaches a program', async (t) => {
  host.takeCalls();
  for (const text of ['-f', 'a b', 'a;b', '$(id)', '*', '../a', 'a\n', 'a'.repeat(201)]) {
    await t.rejects(pkg('pkg_remove', { pkg_origins: text }), { code: '400' });
    await t.rejects(pkg('pkg_install', { pkg_origins: 'a', repo: text }), { code: '400' });
    await t.rejects(pkg('pkg_info', { category: text }), { code: '400' });
    await t.rejects(iohyve('start', { name: text }), { code: '400' });
    if (text !== '../a') await t.rejects(iohyve('fetchiso', { url: `file:///x/${text}` }), { code: '400' });
  }
  await t.rejects(pkg('pkg_install', { pkg_origins: 'tmp/own.pkg' }), { code: '400' });
  await t.rejects(pkg('pkg_install', { pkg_origins: Array(1001).fill('a') }), { code: '400' });
  await t.rejects(update('startupdate', { target: 'chbranch' }), { code: '400', detail: /pkgupdate/ });
  t.strictSame(host.takeCalls(), []);
});
