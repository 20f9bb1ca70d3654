import { createHash } from 'node:crypto';
import { readFileSync, renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import t from 'tap';
import { apiClient } from '../../support/api.js';
import { aptRoot, withoutApt } from '../../support/apt-root.js';
import { startDaemon } from '../../support/daemon.js';
import { finishedJob } from '../../support/jobs.js';
import { startZfs, withoutZfs } from '../../support/zfs.js';

t.test('the real apt, with its root on a real dataset', { skip: withoutApt || withoutZfs }, async (t) => {
  const zfs = await startZfs(t);
  const [pool, apt] = [await zfs.createPool(), aptRoot()];
  const [root, database] = [`${pool.name}/root`, `${pool.name}/lib`];
  // As the OpenZFS guide for Debian has it, dpkg's database is in a dataset of its own.
  renameSync(apt.root, `${apt.root}.seed`);
  await zfs.zfs('create', '-o', `mountpoint=${apt.root}`, root);
  await zfs.zfs('create', '-o', `mountpoint=${apt.root}/var/lib`, database);
  await zfs.run('cp', '-R', `${apt.root}.seed/.`, apt.root);
  const aptGet = (...args) => zfs.run('env', `APT_CONFIG=${apt.env.APT_CONFIG}`, 'apt-get', ...args);
  await apt.publish({ name: 'dh-tool' }, { name: 'dh-held' });
  await aptGet('update');
  await aptGet('install', '-y', 'dh-tool', 'dh-held');

  await apt.publish(
    { name: 'dh-tool', version: '2.0' },
    { name: 'dh-held', version: '2.0', depends: 'dh-none' },
  );
  const list = readFileSync(join(apt.source, 'Packages'));
  const sum = `${createHash('sha256').update(list).digest('hex')} ${list.length} Packages`;
  const fields =
    'Origin: Debian\nLabel: Debian-Security\nSuite: stable-security\nVersion: 12\nDate: Mon, 15 Jan 2024 09:30:00 UTC';
  writeFileSync(join(apt.source, 'Release'), `${fields}\nSHA256:\n ${sum}\n`);

  const daemon = await startDaemon(t, { settings: { PACKAGE_MANAGER: 'apt' }, env: apt.env, wrap: zfs.wrap });
  const api = await apiClient(daemon);
  const run = async (verb, body) => finishedJob(api, (await api.post(`/api/updates/${verb}`, body)).body.id);
  await run('check');
  t.hasStrict((await api.get('/api/updates/')).body, {
    packages: [{ name: 'dh-tool', action: 'upgrade', installed: '1.0', available: '2.0', security: true }],
    security_fixes: 1,
    held_back: ['dh-held'],
  });

  for (const name of ['before-update-2020-01-01-000000', 'before-update-2021-01-01-000000', 'mine'])
    await zfs.zfs('snapshot', `${root}@${name}`);
  await zfs.zfs('hold', 'test', `${root}@before-update-2020-01-01-000000`);
  await api.patch('/api/updates/settings', { keep: 1 });
  const { outcome, output } = await run('apply');
  t.equal(outcome, 'succeeded');
  t.match(output, /Created the snapshot.*Destroyed .*2021.*Kept .*2020.*Setting up dh-tool \(2.0\)/s);
  const [, name] = /@(before-update-\S+)/.exec(output);
  t.strictSame(
    (await zfs.zfs('list', '-H', '-o', 'name', '-t', 'snapshot', '-r', pool.name)).split('\n').sort(),
    [`${database}@${name}`, `${root}@before-update-2020-01-01-000000`, `${root}@${name}`, `${root}@mine`],
  );
  await zfs.zfs('clone', `${root}@${name}`, `${pool.name}/before`);
  t.equal(await zfs.run('cat', `${pool.mountpoint}/before/opt/dh-tool`, `${apt.root}/opt/dh-tool`), '1.02.0');
  await zfs.zfs('release', 'test', `${root}@before-update-2020-01-01-000000`);
});
