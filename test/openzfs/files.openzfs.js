// What zfs-fuse lacks for getting files back: .zfs/snapshot, extended attributes, ACLs and the property `written`.
import { mkdirSync, readFileSync, rmSync, statSync, truncateSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import t from 'tap';
import { SnapshotMounts } from '../../dist/features/restore/mounts.js';
import { SnapshotFiles } from '../../dist/features/restore/snapshot-files.js';
import { isUnchangedSince } from '../../dist/features/snapshots/unchanged.js';
import { startZfs, withoutOpenZfs } from '../support/zfs.js';

t.test('files in snapshots', { skip: withoutOpenZfs }, async (t) => {
  const zfs = await startZfs(t);
  const { name: pool, mountpoint } = await zfs.createPool({ options: ['-O', 'acltype=posix'] });
  const local = new Map();
  local.flush = async () => {};
  const submit = async ([job]) => [{ ...job, output: await zfs.run(...job.commands[0]) }];
  const mounts = new SnapshotMounts(zfs.folder, local, console);
  const files = new SnapshotFiles(mounts, { defineKind() {}, submit });
  const [folder, path] = [join(mountpoint, 'work'), join(mountpoint, 'work/notes')];
  mkdirSync(folder);
  writeFileSync(path, 'one');
  writeFileSync(join(folder, 'image'), 'start');
  truncateSync(join(folder, 'image'), 2 ** 30);
  await zfs.run('setfattr', '-n', 'user.color', '-v', 'red', path);
  await zfs.run('setfacl', '-m', 'u:4711:r', path);
  for (const label of ['a', 'b']) await zfs.zfs('snapshot', `${pool}@${label}`);
  t.equal(await isUnchangedSince('b', [pool]), true);
  t.match((await files.list({ path: mountpoint }, 'a', undefined, 10)).entries, [
    { name: 'work', change: 'same' },
  ]);
  rmSync(folder, { recursive: true });
  await zfs.zpool('sync', pool);
  t.strictSame([await isUnchangedSince('b', [pool]), await isUnchangedSince('gone', [pool])], [false, false]);

  t.match((await files.versions({ path })).versions, { length: 1, 0: { snapshot: 'b', snapshot_count: 2 } });
  await t.rejects(files.list({ path: mountpoint }, 'gone', undefined, 10), { kind: 'notFound' });
  const job = await files.restore({ path: folder, overwrite: false }, 'admin');
  t.equal(job.metadata.clone, undefined, 'read under .zfs');
  t.equal(readFileSync(path, 'utf8'), 'one');
  t.equal(statSync(join(folder, 'image')).size, 2 ** 30);
  t.equal(await zfs.run('getfattr', '--only-values', '-n', 'user.color', path), 'red');
  t.match(await zfs.run('getfacl', '-n', path), 'user:4711:r--');

  await zfs.zfs('unmount', pool);
  t.match(
    (await files.list({ dataset: pool, path: '/work' }, 'a', undefined, 10)).entries,
    { length: 2 },
    'through a clone',
  );
  t.equal(await zfs.zfs('list', '-Hro', 'name', pool), pool);
});
