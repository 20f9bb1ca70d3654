import { randomBytes } from 'node:crypto';
import * as fs from 'node:fs';
import { request } from 'node:https';
import { join } from 'node:path';
import t from 'tap';
import { readFolderPage } from '../../dist/features/restore/folder-page.js';
import { startBrowser, withoutBrowser } from '../support/browser.js';
import { scratchFolder } from '../support/folders.js';
import { startSnapshots } from '../support/preserver.js';
import { until } from '../support/wait.js';
import { withoutZfs } from '../support/zfs.js';

const [ANN, STAFF] = [4711, 4712];
const ODD = '-C @odd\\n "näme"\n*';

await t.test('getting files back', { skip: withoutZfs }, async (t) => {
  const { zfs, daemon, api } = await startSnapshots(t);
  const pool = await zfs.createPool();
  const [dataset, top] = [`${pool.name}/my home`, join(pool.mountpoint, 'my home')];
  await zfs.zfs('create', dataset);
  const at = (...names) => zfs.reach(top, ...names);
  const read = (...names) => fs.readFileSync(at(...names), 'utf8');
  const cli = (...args) => daemon.cli(['snapshots', ...args], { all: true });
  const get = (route, query) => api.get(`/api/snapshots/${route}?${new URLSearchParams(query)}`);
  const clones = async () =>
    (await zfs.zfs('list', '-Hro', 'name', pool.name)).match(/deckhand-clone/g) ?? [];
  const restore = async (fields) => {
    const { status, body } = await api.post('/api/snapshots/restore', fields);
    if (status !== 201) return `${status} ${body.error}`;
    await until(async () => (await api.get(`/api/jobs/${body.id}`)).body.state === 'finished');
    return (await api.get(`/api/jobs/${body.id}/log`)).text;
  };

  const outside = join(zfs.folder, 'outside');
  fs.mkdirSync(outside);
  fs.writeFileSync(join(outside, 'secret'), 'secret');
  const large = randomBytes(2 * 2 ** 20);
  fs.mkdirSync(at('ann/work/deep'), { recursive: true });
  for (const [name, text] of Object.entries({
    notes: 'one',
    'work/plan': 'plan',
    'work/deep/a': 'a',
    [ODD]: 'odd',
    large,
  }))
    fs.writeFileSync(at('ann', name), text);
  fs.writeFileSync(Buffer.concat([Buffer.from(at('ann/work/caf')), Buffer.of(0xe9)]), 'latin');
  fs.writeFileSync(at('sparse'), '');
  fs.truncateSync(at('sparse'), 2 ** 30);
  fs.linkSync(at('ann/work/plan'), at('ann/work/twin'));
  fs.symlinkSync(outside, at('ann/work/out'));
  for (const name of ['', 'work', 'work/plan', 'work/deep', 'work/out'])
    fs.lchownSync(at('ann', name), ANN, STAFF);
  fs.chmodSync(at('ann/work/plan'), 0o4750);
  fs.chmodSync(at('ann/work/deep'), 0o2770);
  fs.utimesSync(at('ann/work/plan'), 1e9, 1e9);
  // zfs-fuse has no extended attributes.
  if (!zfs.isPrivate) await zfs.run('setfattr', '-n', 'user.color', '-v', 'red', join(top, 'ann/work/plan'));
  for (const label of ['s1', 's2']) await zfs.zfs('snapshot', `${dataset}@${label}`);
  fs.writeFileSync(at('ann/notes'), 'second');
  await zfs.zfs('snapshot', `${dataset}@s3`);
  for (const name of ['notes', 'work', ODD]) fs.rmSync(at('ann', name), { recursive: true });
  fs.writeFileSync(at('ann/new'), '');
  await zfs.zfs('snapshot', `${dataset}@s4`);
  const notes = join(top, 'ann/notes');

  await t.test('the versions of a deleted file, and the newest or a chosen one back', async (t) => {
    t.match(await cli('versions', notes), { stdout: /^SNAPSHOT.*\ns3 .* 6 B +1 *\ns2 .* 3 B +2 *$/ });
    t.match(await cli('restore', notes), { exitCode: 0, all: /@s3\n.*Restored/s });
    t.equal(read('ann/notes'), 'second');
    t.match(await cli('restore', notes, '--from', 's1'), { exitCode: 1, stderr: /exists/ });
    t.match(await restore({ path: notes, snapshot: 's1', to: `${notes}.old` }), /Restored/);
    t.match(await restore({ path: notes, snapshot: 's1', overwrite: true }), /Restored/);
    t.strictSame([read('ann/notes'), read('ann/notes.old')], ['one', 'one']);
    t.match((await get('versions', { dataset, path: '/ann' })).body.versions, {
      length: 3,
      2: { snapshot: 's2', snapshot_count: 2 },
    });
    t.match(await restore({ path: join(top, 'never') }), /^404 No snapshot/);
    t.match(await restore({ path: join(top, 'ann', ODD) }), /Restored/);
    t.equal(read('ann', ODD), 'odd');
  });

  await t.test('a folder comes back whole, and one in its way is kept', async (t) => {
    t.match(await restore({ path: join(top, 'ann/work/deep/a') }), /Restored/);
    t.match(fs.statSync(at('ann/work/deep')), { uid: ANN, gid: STAFF, mode: 0o42770 }, 'folders above it');
    t.match(
      await restore({ path: join(top, 'ann/work'), overwrite: true }),
      /work\.before-restore-\d+"\nRestored/,
    );
    t.match(fs.statSync(at('ann/work/plan')), {
      uid: ANN,
      gid: STAFF,
      mode: 0o104750,
      nlink: 2,
      mtimeMs: 1e12,
    });
    t.strictSame([fs.readlinkSync(at('ann/work/out')), fs.lstatSync(at('ann/work/out')).uid], [outside, ANN]);
    t.strictSame(fs.readdirSync(at('ann/work'), 'latin1').sort(), ['café', 'deep', 'out', 'plan', 'twin']);
    if (!zfs.isPrivate)
      t.equal(
        await zfs.run('getfattr', '--only-values', '-n', 'user.color', join(top, 'ann/work/plan')),
        'red',
      );
    t.notMatch(fs.readdirSync(at('ann')).join(), /deckhand/);
  });

  await t.test('no name or link leads out', async (t) => {
    const through = { dataset, snapshot: 's1', path: '/ann/work/out/secret' };
    t.match(await api.post('/api/snapshots/download', through), { status: 404 });
    t.match(await api.post('/api/snapshots/download', { ...through, path: '/ann/work/out' }), {
      status: 404,
    });
    t.match(await get('files', { ...through, path: '/ann/work/out' }), { status: 404 });
    t.match(await restore({ ...through, to: join(top, 'stolen') }), /^404/);
    t.match(await get('files', { ...through, path: '/../s2' }), { status: 400 });
    for (const snapshot of ['..', '.'])
      t.ok((await get('files', { dataset, snapshot, path: '/' })).status >= 400, snapshot);
    t.match(await restore({ path: notes, to: join(top, 'ann/work/out/planted') }), /symbolic link/);
    fs.symlinkSync(join(outside, 'secret'), at('ann/trap'));
    t.match(await restore({ path: notes, to: join(top, 'ann/trap'), overwrite: true }), /Restored/);
    t.strictSame(
      [fs.readdirSync(outside), fs.readFileSync(join(outside, 'secret'), 'utf8')],
      [['secret'], 'secret'],
    );
  });

  await t.test('a folder in pages, with what has changed, and a download', async (t) => {
    const entries = [];
    for (let after = ''; after !== null;) {
      const { body } = await get('files', { dataset, snapshot: 's3', path: '/ann', limit: 4, after });
      entries.push(...body.entries.map(({ name, change }) => `${name.replace(/\d+$/, '')} ${change}`));
      after = body.next;
    }
    const added = ['notes.old added', 'trap added', 'work same', 'work.before-restore- added'];
    t.strictSame(entries, [`${ODD} same`, 'large same', 'new added', 'notes changed', ...added]);
    const { bytes } = await daemon.http('POST', '/api/snapshots/download', {
      body: { path: join(top, 'ann/large'), snapshot: 's1' },
    });
    t.ok(bytes.equals(large));
  });

  await t.test(
    'from a deleted file to the file restored, in the console',
    { skip: withoutBrowser },
    async (t) => {
      fs.rmSync(at('ann/work/plan'));
      const ui = await (
        await startBrowser(t, daemon)
      )(t, `/snapshots/datasets/snapshots?dataset=${encodeURIComponent(dataset)}`);
      await ui.row('s3').getByRole('link', { name: 'Browse files' }).click();
      for (const name of ['ann/', 'work/']) await ui.page.getByRole('link', { name, exact: true }).click();
      t.ok(await ui.sees('Deleted', ui.row('plan')));
      await ui.click('Restore', ui.row('plan'));
      await ui.submit('Restore');
      t.ok(await ui.sees(/Restored ".*plan"/));
      t.equal(read('ann/work/plan'), 'plan');
    },
  );

  await t.test(
    'a dataset that is not mounted is read through a clone, which no crash leaves behind',
    async (t) => {
      await until(async () => (await clones()).length === 0);
      await zfs.zfs('unmount', dataset);
      t.match(await restore({ dataset, path: '/ann/notes' }), /^400 .*not mounted/);
      t.match(await restore({ dataset, path: '/ann/notes', to: join(outside, 'notes') }), /Restored/);
      await until(async () => (await clones()).length === 0);

      const options = {
        method: 'POST',
        rejectUnauthorized: false,
        headers: { authorization: `Bearer ${daemon.key}`, 'content-type': 'application/json' },
      };
      const unread = request(`${daemon.url}/api/snapshots/download`, options, (response) =>
        response.on('error', () => {}),
      );
      unread.on('error', () => {}).end(JSON.stringify({ dataset, snapshot: 's1', path: '/sparse' }));
      await until(async () => (await clones()).length === 1);
      await daemon.kill();
      t.equal((await clones()).length, 1);
      await daemon.start();
      await t.resolves(until(async () => (await clones()).length === 0));
      unread.destroy();
    },
  );
});

t.test('a large folder comes in pages, each name once', async (t) => {
  const folder = scratchFolder();
  const names = Array.from({ length: 5000 }, (_, index) => String((index * 7919) % 5000).padStart(4, '0'));
  for (const name of names) fs.writeFileSync(join(folder, name), '');
  const seen = [];
  for (let after; after !== null;) {
    const page = await readFolderPage(folder, undefined, after, 500);
    seen.push(...page.entries.map(({ name }) => name));
    after = page.next;
  }
  t.equal(seen.join(), names.sort().join());
});
