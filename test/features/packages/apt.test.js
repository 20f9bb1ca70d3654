import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import t from 'tap';
import { findBinaries } from '../../../dist/platform/store/cluster/binaries.js';
import { aptRoot, withoutApt } from '../../support/apt-root.js';
import { startDaemon } from '../../support/daemon.js';
import { jobClient } from '../../support/jobs.js';

t.test('sysadm/pkg and sysadm/update on the real apt', { skip: withoutApt }, async (t) => {
  const apt = aptRoot();
  await apt.publish(
    { name: 'dh-tool', depends: 'dh-lib (>= 1.0)', section: 'admin', comment: 'Polishes decks' },
    { name: 'dh-lib', section: 'contrib/libs', comment: 'Library for dh-tool' },
    { name: 'dh-c++' },
  );
  const jobs = await jobClient(await startDaemon(t, { settings: { PACKAGE_MANAGER: 'apt' }, env: apt.env }));
  const pkg = async (action, args) => (await jobs.socket.call('sysadm/pkg', { action, ...args }))[action];
  const update = async (action, args) =>
    (await jobs.socket.call('sysadm/update', { action, ...args }))[action];
  const act = async (action, args) => jobs.finished((await pkg(action, args)).proc_id);
  const versionOf = (name) => {
    const path = join(apt.root, 'opt', name);
    return existsSync(path) ? readFileSync(path, 'utf8') : undefined;
  };

  await t.test('update and search', async (t) => {
    t.has(await act('pkg_update'), {
      event_system: 'sysadm/pkg',
      action: 'pkg_update',
      outcome: 'succeeded',
    });
    const search = (args) => pkg('pkg_search', { repo: 'available', search_term: 'DH-tool', ...args });
    const found = await search();
    t.strictSame(found.results_order, ['dh-tool', 'dh-lib']);
    t.has(found['dh-tool'], { version: '1.0', comment: 'Polishes decks', flatsize: '2048' });
    t.equal(found['dh-tool'].desc, 'First paragraph.\n\nSecond paragraph.');
    t.strictSame((await search({ category: 'libs' })).results_order, ['dh-lib']);
    t.strictSame((await search({ search_excludes: 'library' })).results_order, ['dh-tool']);
    t.strictSame((await search({ search_term: 'c++' })).results_order, ['dh-c++']);
    for (const search_term of ['--help', 'dh.*', '('])
      t.strictSame((await search({ search_term })).results_order, []);
    t.strictSame(await pkg('pkg_info', { repo: 'available', pkg_origins: 'dh-none' }), {});
    await t.rejects(pkg('pkg_info', { repo: 'available' }), {
      code: 400,
      detail: /pkg_origins or a category/,
    });
  });

  await t.test('install and info', async (t) => {
    t.strictSame(await pkg('list_repos'), ['local', 'available']);
    t.strictSame(await pkg('list_categories', { repo: 'available' }), ['admin', 'libs', 'misc']);
    t.strictSame(await pkg('list_categories'), []);
    const { install, conflicts } = await pkg('pkg_install_verify', {
      pkg_origins: 'dh-tool',
      repo: 'available',
    });
    t.strictSame([Object.keys(install).sort(), conflicts], [['dh-lib', 'dh-tool'], []]);
    t.match(install['dh-lib'], { origin: 'dh-lib', version: '1.0', flatsize: '2048', pkgsize: /^\d{3,}$/ });
    await t.rejects(pkg('pkg_install_verify', { pkg_origins: 'dh-none' }), { code: 424, detail: /dh-none/ });

    const event = await act('pkg_install', { pkg_origins: ['dh-tool', 'dh-c++'] });
    t.match(event, { outcome: 'succeeded', pkg_log: /Setting up dh-tool/ });
    t.has(await pkg('pkg_info'), {
      'dh-tool': { automatic: '0', locked: '0' },
      'dh-lib': { automatic: '1' },
    });
    t.strictSame(Object.keys(await pkg('pkg_info', { category: 'admin' })), ['dh-tool']);
    const full = await pkg('pkg_info', { pkg_origins: 'dh-tool', result: 'full' });
    t.has(full['dh-tool'], { dependencies: ['dh-lib'], files: ['/opt', '/opt/dh-tool'] });
    const all = await pkg('pkg_info', { result: 'full' });
    t.strictSame(
      [all['dh-lib'].reverse_dependencies, all['dh-tool'].reverse_dependencies],
      [['dh-tool'], undefined],
    );
  });

  await t.test('a name is only ever a name', async (t) => {
    for (const name of ['-y', 'dh-tool-', 'a;b', 'dh-*', '?installed', './x.deb', 'dh-tool=1', 'a b', '']) {
      await t.rejects(pkg('pkg_install', { pkg_origins: name }), { code: 400, detail: /pkg_origins/ }, name);
    }
    t.equal((await act('pkg_remove', { pkg_origins: 'dh-t..l' })).outcome, 'failed', 'no regular expression');
    t.equal((await act('pkg_remove', { pkg_origins: 'dh-lib+' })).outcome, 'failed', 'no order to install');
    t.equal(versionOf('dh-tool'), '1.0');
  });

  await t.test('a locked package stays behind in an upgrade', async (t) => {
    t.equal((await act('pkg_check_upgrade')).updates_available, 'false');
    await apt.publish({ name: 'dh-lib', version: '2.0' }, { name: 'dh-c++', version: '2.0' });
    await Promise.all([act('pkg_update'), act('pkg_lock', { pkg_origins: 'dh-lib' })]);
    t.equal((await pkg('pkg_info'))['dh-lib'].locked, '1');
    t.equal((await act('pkg_check_upgrade')).updates_available, 'true');
    await act('pkg_upgrade');
    t.strictSame(['dh-lib', 'dh-c++'].map(versionOf), ['1.0', '2.0']);
    await act('pkg_unlock', { pkg_origins: 'dh-lib' });
  });

  await t.test('a refresh and a hold wait for a lock', async (t) => {
    for (const [action, lock] of [
      ['pkg_update', 'var/lib/apt/lists/lock'],
      ['pkg_lock', 'var/lib/dpkg/lock-frontend'],
    ]) {
      // dpkg-dev brings perl. The struct is a write lock on the whole file.
      const script =
        'use Fcntl; open F, ">", shift; $l = pack("s x62", F_WRLCK); fcntl F, F_SETLKW, $l or die; $| = 1; print 1; <STDIN>';
      const holder = spawn('perl', ['-e', script, join(apt.root, lock)]);
      t.teardown(() => holder.kill());
      await once(holder.stdout, 'data');
      const { proc_id: name } = await pkg(action, action === 'pkg_lock' ? { pkg_origins: 'dh-c++' } : {});
      await jobs.next(name, ({ pkg_log: log }) => log?.includes('Waiting for the lock'));
      holder.stdin.end();
      t.equal((await jobs.finished(name)).outcome, 'succeeded', action);
    }
    await act('pkg_unlock', { pkg_origins: 'dh-c++' });
  });

  await t.test('the Node and the PostgreSQL that the daemon runs on go only by force', async (t) => {
    // dpkg knows a file's package by these lists alone.
    const listOf = (name) => join(apt.root, `var/lib/dpkg/info/${name}.list`);
    const binDir = await findBinaries({ configured: '' });
    for (const program of [process.execPath, join(binDir, 'postgres')]) {
      const files = readFileSync(listOf('dh-tool'), 'utf8');
      writeFileSync(listOf('dh-tool'), `${files}${program}\n`);
      await t.rejects(pkg('pkg_remove', { pkg_origins: 'dh-lib' }), {
        code: 409,
        detail: /remove dh-tool, which/,
      });
      const [, behind] = await Promise.all([act('pkg_update'), act('pkg_remove', { pkg_origins: 'dh-lib' })]);
      t.match(behind, { outcome: 'failed', pkg_log: /remove dh-tool, which/ }, 'also behind another job');
      t.equal((await act('pkg_autoremove')).outcome, 'succeeded');
      writeFileSync(listOf('dh-tool'), files);
    }
    t.equal(versionOf('dh-tool'), '1.0');
  });

  await t.test('a check installs nothing, and an update does', async (t) => {
    const check = async () => {
      t.strictSame(await update('checkupdates', { force: 'true' }), { status: 'checkingforupdates' });
      await jobs.finished('sysadm_update_checkupdates');
      return update('checkupdates');
    };
    t.match(await check(), { status: 'updatesavailable', details: /Inst dh-lib/, last_check: /Z$/ });
    t.equal(versionOf('dh-lib'), '1.0');
    const event = await jobs.finished((await update('startupdate', { target: 'pkgupdate' })).queueid);
    t.match(event, { event_system: 'sysadm/update', update_log: /Setting up dh-lib \(2.0\)/ });
    await jobs.finished('sysadm_update_checkupdates');
    t.equal((await update('checkupdates')).status, 'noupdates');
    writeFileSync(join(apt.root, 'run/reboot-required'), '');
    t.equal((await update('checkupdates')).status, 'rebootrequired');
    await t.rejects(update('startupdate', { target: 'fbsdupdate' }), { code: 400 });
    rmSync(apt.source, { recursive: true });
    t.equal((await check()).status, 'checkfailed');
  });

  await t.test('remove and autoremove', async (t) => {
    t.equal((await act('pkg_remove', { pkg_origins: 'dh-lib', recursive: 'false' })).outcome, 'failed');
    await act('pkg_remove', { pkg_origins: ['dh-tool', 'dh-c++'], recursive: 'false' });
    t.strictSame(Object.keys(await pkg('pkg_info')), ['dh-lib']);
    await act('pkg_autoremove');
    t.strictSame(await pkg('pkg_info'), {});
  });
});
