import t from 'tap';
import { graphicalClient, unwrapped } from '../../../support/graphical.js';
import { startSnapshots } from '../../../support/preserver.js';
import { withoutZfs } from '../../../support/zfs.js';

const LIST = 'sysadm_client_LP_list_snaps';

t.test("the graphical client's Life Preserver", { skip: withoutZfs }, async (t) => {
  const { zfs, daemon } = await startSnapshots(t);
  const { name: pool } = await zfs.createPool();
  for (const child of ['a', 'a/b']) await zfs.zfs('create', `${pool}/${child}`);
  const client = await graphicalClient(daemon);
  const page = client.page('sysadm_client_LP_', 'sysadm/lifepreserver');

  const list = async () => (await page('list_snaps', 'listsnap', { pool })).args.listsnap;
  const create = (snap) => page('create_snap', 'createsnap', { dataset: pool, snap, comment: 'GUI' });
  const remove = (snap) => page('remove_snap', 'removesnap', { dataset: pool, snap });
  const revert = (snap) => page('revert_snap', 'revertsnap', { dataset: `${pool}/a`, snap });
  /** The datasets that have a snapshot of this name, without the pool's name. */
  const having = async (label) =>
    (await zfs.zfs('list', '-Hr', '-t', 'snapshot', '-o', 'name', pool))
      .split('\n')
      .filter((name) => name.endsWith(`@${label}`))
      .map((name) => name.slice(pool.length, name.indexOf('@')))
      .sort();

  await t.test(
    'Revert past a newer snapshot is refused on the page, in the tray and in the log',
    async (t) => {
      for (const label of ['old', 'new']) await create(label);
      const rows = await list();
      const refused = await revert('old');
      const text = `Reverting to ${pool}/a@old would destroy a newer snapshot. Remove what is newer first`;
      t.match(refused, { isError: true, args: { code: '409', snapshots: [`${pool}/a@new`] } });
      t.match(refused.tray, [{ message: text, priority: '3 - Warning' }]);
      const { '! Error': row, ...others } = refused.redrawn(LIST).listsnap;
      t.match(unwrapped(row.comment), text);
      t.strictSame(others, rows);
      t.match(await daemon.logged(/graphical client/), { page: 'Life Preserver', reason: text });
      t.strictSame(await having('new'), ['', '/a', '/a/b']);

      t.ok((await list())['! Error'], 'the row outlasts a refresh');
      t.strictSame((await remove('new')).redrawn(LIST).listsnap, rows, 'but not a button that works');
      t.notOk((await revert('old')).isError, 'the advice works');
    },
  );

  await t.test('Remove undoes Create, and the name is free again', async (t) => {
    await remove('old');
    t.strictSame(await having('old'), []);
    t.notOk((await create('old')).isError);
  });

  await t.test('Remove leaves a snapshot below that only has the same name', async (t) => {
    await zfs.destroy(`${pool}/a/b@old`);
    await zfs.zfs('snapshot', `${pool}/a/b@old`);
    await zfs.zfs('hold', 'mine', `${pool}/a/b@old`);
    await zfs.zfs('hold', 'mine', `${pool}/a@old`);
    t.match((await remove('old')).tray, [{ message: `${pool}/a@old is held` }]);
    t.strictSame(await having('old'), ['', '/a', '/a/b'], 'a hold on one of its own stops all');
    await zfs.zfs('release', 'mine', `${pool}/a@old`);
    await remove('old');
    t.strictSame(await having('old'), ['/a/b']);
  });

  await t.test('other callers destroy no more than they name, and get plain errors', async (t) => {
    const impostor = await graphicalClient(daemon, { origin: undefined });
    const callers = {
      'the original command line': (args) => client.send('0', 'sysadm/lifepreserver', args),
      'the same id from another program': (args) =>
        impostor.send('sysadm_client_LP_remove_snap', 'sysadm/lifepreserver', args),
    };
    for (const [index, [name, send]] of Object.entries(callers).entries()) {
      const snap = `other${index}`;
      await create(snap);
      await send({ action: 'removesnap', dataset: pool, snap });
      t.strictSame(await having(snap), ['/a', '/a/b'], name);
      const again = await send({ action: 'removesnap', dataset: pool, snap });
      t.strictSame([again.isError, again.tray, again.redrawn(LIST)], [true, [], undefined], name);
    }
  });

  await t.test('the other tabs show their refusals', async (t) => {
    const run = await page('start_replication', 'runreplication', { dataset: pool, host: 'nas' });
    t.match(run.redrawn('sysadm_client_LP_list_replication').listreplication, {
      '! Error': { user: /No task\sreplicates/ },
    });
    const keepNone = await page('change_schedules', 'cronsnap', { pool, keep: '0', frequency: 'hourly' });
    const { keep, ...rest } = keepNone.redrawn('sysadm_client_LP_list_schedules').listcron['! Error'];
    t.match(unwrapped(keep), 'at least 1');
    t.strictSame(rest, {}, 'the row does not count as a schedule');

    const { args: settings } = await page('list_settings', 'settings');
    const save = await page('save_settings', 'savesettings', { duwarn: '70', email: 'a b' });
    const shown = save.redrawn('sysadm_client_LP_list_settings').settings;
    t.match(shown, { ...settings.settings, email: 'one mail address' });
    t.ok((await page('save_settings', 'savesettings', { emailopts: shown.email })).isError);
  });
});
