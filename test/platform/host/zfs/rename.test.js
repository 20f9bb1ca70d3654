import { execa } from 'execa';
import t from 'tap';
import { renameDataset } from '../../../../dist/platform/host/zfs/rename.js';
import { startZfs, withoutZfs } from '../../../support/zfs.js';

t.test('a tree that is busy at first is renamed, and mounted as before', { skip: withoutZfs }, async (t) => {
  const zfs = await startZfs(t);
  const { name: pool } = await zfs.createPool();
  for (const name of ['old', 'old/in use', 'old/resting']) await zfs.zfs('create', `${pool}/${name}`);
  await zfs.zfs('set', 'canmount=noauto', `${pool}/old/resting`);
  await zfs.zfs('unmount', `${pool}/old/resting`).catch(() => undefined);
  const mounts = async () => (await zfs.zfs('list', '-Hr', '-o', 'name,mounted', pool)).split('\n').slice(1);
  const tree = (root) => ['\tyes', '/in use\tyes', '/resting\tno'].map((rest) => `${pool}/${root}${rest}`);

  /** zfs-fuse is nearly always busy at the first try, and OpenZFS never. */
  function busyOnce() {
    let calls = 0;
    return {
      async run(program, args) {
        if (calls++ === 0) return { exitCode: 1, stdout: '', stderr: 'cannot rename: dataset is busy' };
        const [first, ...rest] = [...zfs.wrap, program, ...args];
        return execa(first, rest, { reject: false });
      },
    };
  }

  await renameDataset(busyOnce(), `${pool}/old`, `${pool}/new`);
  t.strictSame(await mounts(), tree('new'));
  await t.rejects(renameDataset(busyOnce(), `${pool}/new`, `${pool}/no/parent`), /parent/);
  t.strictSame(await mounts(), tree('new'), 'also when the rename fails');
});
