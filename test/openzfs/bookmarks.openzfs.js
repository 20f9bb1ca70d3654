import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import t from 'tap';
import { startSshd, withoutSshd } from '../support/sshd.js';
import { SLOWDOWN, until } from '../support/wait.js';
import { withoutOpenZfs } from '../support/zfs.js';
import { MIB, startRig } from './rig.js';

const ACCOUNT_ID = 64_321;
const MANUAL = readFileSync(join(import.meta.dirname, '../../docs/replication.md'), 'utf8');

t.test('bases as bookmarks, and delegated pulling', { skip: withoutOpenZfs || withoutSshd }, async (t) => {
  const rig = await startRig(t, { REPLICATION_POLL_SECONDS: SLOWDOWN });
  const { zfs, api, tank, vault, addTask, grow, cut, run, get, labels, lastLog } = rig;
  const [source, copy] = [`${tank}/home`, `${vault}/home`];
  await zfs.zfs('create', source);
  const task = await addTask(source, copy);
  const bookmarks = async () =>
    (await zfs.zfs('list', '-Ht', 'bookmark', '-o', 'name', source)).match(/#/g)?.length ?? 0;

  await t.test('between runs nothing is held, so every snapshot can be destroyed', async (t) => {
    await grow(source, 'one');
    await grow(source, 'daily');
    await run(task);
    await zfs.zfs('destroy', `${source}@%`);
    for (const label of ['daily', 'two', 'three']) await grow(source, label);
    t.match(await run(task), { last_error: null, last_snapshot: `${source}@three` });
    t.match(await labels(copy), ['one', /^daily-/, /^daily$/, 'two', 'three']);
    t.equal(await bookmarks(), 1);
  });

  await t.test('a stream from a bookmark resumes', async (t) => {
    await zfs.zfs('destroy', `${source}@three`);
    await grow(source, 'four', 8 * MIB);
    await cut(task);
    t.match(await run(task), { last_error: null });
    t.match(await lastLog(task), '@four from where it was cut off');
    t.equal(await get('userrefs', `${source}@four`), '0');
  });

  await t.test('new snapshots are followed, and the task leaves no bookmark behind', async (t) => {
    await api.patch(task.path, { frequency: 'sync' });
    await zfs.zfs('snapshot', `${source}@five`);
    await until(async () => (await task.idle()).last_snapshot === `${source}@five`);
    await zfs.zfs('rollback', '-r', `${source}@five`);
    await api.delete(task.path);
    t.equal(await bookmarks(), 0);
  });

  await t.test('an account with only what the manual delegates can be pulled from', async (t) => {
    const sshd = await startSshd(t, { wrap: [], uid: ACCOUNT_ID });
    await zfs.zfs('allow', '-u', String(ACCOUNT_ID), /^zfs allow sender (\S+)/m.exec(MANUAL)[1], source);
    const pull = await addTask(source, `${vault}/pulled`, {
      ...sshd.login,
      password: sshd.password,
      direction: 'pull',
    });
    await cut(pull);
    t.match(await run(pull), { last_error: null, last_snapshot: `${source}@five` });
    t.equal(await get('userrefs', `${source}@five`), '1');

    await zfs.zfs('unallow', '-u', String(ACCOUNT_ID), 'hold,release', source);
    await grow(source, 'six');
    await grow(source, 'seven');
    t.match(
      await run(pull),
      { last_error: null, last_snapshot: `${source}@seven` },
      'and one that can only send',
    );
  });
});
