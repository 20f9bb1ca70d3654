import { mkdirSync, writeFileSync } from 'node:fs';
import t from 'tap';
import { checkView, PHONE, startBrowser, withoutBrowser } from '../../support/browser.js';
import { startSnapshots } from '../../support/preserver.js';
import { until } from '../../support/wait.js';
import { withoutZfs } from '../../support/zfs.js';

const tabs = (section, ...names) => names.map((name) => `/${section}/${name}`);

await t.test('the first day', { skip: withoutBrowser || withoutZfs }, async (t) => {
  const { zfs, daemon, api, labels } = await startSnapshots(t);
  const [tank, vault] = [
    await zfs.createPool({ layout: 'mirror', prefix: 'tank' }),
    await zfs.createPool({ prefix: 'vault' }),
  ];
  const [home, media] = [`${tank.name}/home`, `${tank.name}/media`];
  for (const name of [home, `${home}/ann`, media]) await zfs.zfs('create', name);
  mkdirSync(zfs.reach(tank.mountpoint, 'home/work'));
  writeFileSync(zfs.reach(tank.mountpoint, 'home/notes.txt'), 'notes');
  const datasetOf = async (name) =>
    (await api.get('/api/datasets/')).body.datasets.find((each) => each.name === name);
  const countOf = async (path) => Object.keys((await api.get(`/api/${path}/`)).body).length;
  const open = await startBrowser(t, daemon);

  await t.test('protect sets up snapshots, a scrub and a copy, once', async (t) => {
    t.match(await daemon.cli(['protect', home, '--copy', 'nowhere/home']), { exitCode: 1 });
    t.equal(await countOf('snapshot_schedules'), 0, 'a copy that is refused leaves nothing behind');
    const args = ['protect', home, '--copy', `${vault.name}/home`];
    t.match(await daemon.cli(args), { exitCode: 0, stdout: /hourly.*monthly@01@03.*vault/s });
    await until(async () => (await datasetOf(`${home}/ann`)).copies[0]?.snapshot_at);
    t.ok((await labels(`${vault.name}/home/ann`)).length > 0);
    t.match(await daemon.cli(args), { exitCode: 0 });
    t.match(await api.post('/api/datasets/protect', { dataset: `${home}/ann` }), { status: 200 });
    t.strictSame(
      await Promise.all(['snapshot_schedules', 'scrub_schedules', 'replication_tasks'].map(countOf)),
      [1, 1, 1],
    );
    t.match(await api.post('/api/datasets/protect', { dataset: `${vault.name}/home` }), { status: 409 });
  });

  await t.test('the console shows what is unprotected, and protects it', async (t) => {
    const ui = await open(t, '/');
    t.ok(await ui.sees('3 datasets without snapshots'));
    t.ok(await ui.sees(/The copy at vault.* is as of/));
    await ui.go('/snapshots/datasets');
    t.ok(await ui.sees('Unprotected', ui.row(media)));
    await ui.click('Protect', ui.row(media));
    await checkView(t, ui, 'protect');
    await ui.submit('Protect');
    t.ok(await ui.sees('Scheduled', ui.row(media)));
    await t.resolves(until(async () => (await labels(media)).length > 0));
  });

  await api.put('/api/alerts/', { key: 'fan', message: 'The rear fan is loud', severity: 'WARNING' });
  const { body: item } = await api.put('/api/inventory_items/', { name: '8 TB disk', type: 'disk' });
  await api.put('/api/inventory/', { name: 'Rack 4', items: { [item.id]: 2 } });
  const snapshots = `/snapshots/datasets/snapshots?dataset=${home}`;
  const views = [
    '/overview',
    ...tabs('storage', 'pools', `pools/${tank.name}`, 'disks'),
    ...tabs('jobs', 'history', '1'),
    ...tabs('snapshots', 'schedules', 'replication', 'scrubs', 'datasets'),
    snapshots,
    `${snapshots}&snapshot=${(await labels(home))[0]}`,
    ...tabs('alerts', 'current', 'silences', 'history'),
    '/activity',
    ...tabs('inventory', 'stock', 'items', 'history'),
    ...tabs('settings', 'users', 'channels', 'options', 'machines', 'backup'),
  ];
  for (const [look, options] of Object.entries({ desktop: {}, phone: { ...PHONE, colorScheme: 'dark' } })) {
    await t.test(`axe-core finds nothing in any view: ${look}`, async (t) => {
      const ui = await open(t, '/settings/keys', options);
      for (const [index, view] of views.entries()) {
        await ui.visit(view);
        await checkView(t, ui, `${look}-${index}${view.replace(/\?.*/, '').replaceAll('/', '-')}`);
      }
    });
  }
});
