import t from 'tap';
import { filesOf } from '../support/preserver.js';
import { withoutOpenZfs } from '../support/zfs.js';
import { MIB, startRig } from './rig.js';

t.test('streams that are cut off', { skip: withoutOpenZfs }, async (t) => {
  const { zfs, api, tank, vault, addTask, grow, cut, run, get, labels, lastLog } = await startRig(t);
  const [source, copy] = [`${tank}/my data`, `${vault}/our copies/data`];
  await zfs.zfs('create', source);
  const task = await addTask(source, copy);
  const isIdentical = async (t, label) =>
    t.strictSame(await filesOf(zfs, `${copy}@${label}`), await filesOf(zfs, `${source}@${label}`));

  await t.test('a first stream that was cut can be reset', async (t) => {
    await grow(source, 'one', 8 * MIB);
    await cut(task);
    t.equal((await api.post(`${task.path}/reset`)).status, 204);
    await t.rejects(get('name', copy), /does not exist/);
  });

  await t.test('a full stream resumes, and arrives guarded', async (t) => {
    await cut(task);
    t.match(await run(task), { last_error: null });
    t.match(await lastLog(task), '@one from where it was cut off');
    t.strictSame(
      [await get('canmount', copy), await get('readonly', copy), await get('mounted', copy)],
      ['noauto', 'on', 'no'],
    );
    await isIdentical(t, 'one');
  });

  await t.test(
    'an incremental one resumes though its snapshot was renamed, and the next follows',
    async (t) => {
      await grow(source, 'two', 8 * MIB);
      await cut(task);
      await zfs.zfs('rename', `${source}@two`, `${source}@renamed`);
      await grow(source, 'three');
      t.match(await run(task), { last_error: null, last_snapshot: `${source}@three` });
      t.match(await lastLog(task), '@renamed from where it was cut off');
      await isIdentical(t, 'three');
    },
  );

  await t.test('the token of a snapshot that is gone is discarded', async (t) => {
    await grow(source, 'four', 8 * MIB);
    await cut(task);
    await api.post(`${task.path}/release`);
    await zfs.zfs('destroy', `${source}@four`);
    await grow(source, 'five');
    t.match(await run(task), { last_error: null, last_snapshot: `${source}@five` });
    t.notOk((await labels(copy)).includes('four'));
    await isIdentical(t, 'five');
  });

  await t.test('a copy that diverges while half received stops the task, and rolls back', async (t) => {
    await grow(source, 'six', 8 * MIB);
    await cut(task);
    await zfs.zfs('snapshot', `${copy}@foreign`);
    t.match(await run(task), { state: 'stopped', last_error: /diverged/ });
    t.match(await run(task, '?repair=roll_back'), { last_error: null, last_snapshot: `${source}@six` });
    await isIdentical(t, 'six');
  });

  await t.test('a half received copy can be set aside, or destroyed', async (t) => {
    for (const [label, query] of [
      ['seven', ''],
      ['eight', '?destroy=true'],
    ]) {
      await grow(source, label, 8 * MIB);
      await cut(task);
      t.equal((await api.post(`${task.path}/reset${query}`)).status, 204);
      t.match(await run(task), { last_error: null, last_snapshot: `${source}@${label}` });
    }
    await isIdentical(t, 'eight');
  });
});
