import { randomBytes } from 'node:crypto';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import t from 'tap';
import { filesOf } from '../support/preserver.js';
import { startSshd, withoutSshd } from '../support/sshd.js';
import { until } from '../support/wait.js';
import { withoutOpenZfs } from '../support/zfs.js';
import { MIB, startRig } from './rig.js';

const ACCOUNT_ID = 64_321;
const MANUAL = readFileSync(join(import.meta.dirname, '../../docs/replication.md'), 'utf8');

t.test('what only OpenZFS has', { skip: withoutOpenZfs || withoutSshd }, async (t) => {
  const { zfs, api, tank, vault, encrypted, addTask, create, grow, cut, run, get, labels, verify, restore } =
    await startRig(t);

  await t.test('a volume is copied', async (t) => {
    const [source, copy] = [`${tank}/disk`, `${vault}/disk`];
    await zfs.zfs('create', '-V', '2M', source);
    const task = await addTask(source, copy);
    const content = randomBytes(2 * MIB);
    await zfs.zfs('snapshot', `${source}@empty`);
    await until(() => existsSync(`/dev/zvol/${source}`));
    writeFileSync(`/dev/zvol/${source}`, content, { flush: true });
    await zfs.zfs('snapshot', `${source}@full`);
    t.match(await run(task), { last_error: null, last_snapshot: `${source}@full` });
    await until(() => existsSync(`/dev/zvol/${copy}`));
    t.ok(readFileSync(`/dev/zvol/${copy}`).equals(content));
    t.equal(await get('readonly', copy), 'on');
    t.match(await verify(task), { last_error: null });
    t.match(await restore(task, { to: `${tank}/disk2` }), { outcome: 'succeeded' });
    t.strictSame(
      [await get('readonly', `${tank}/disk2`), await get('refreservation', `${tank}/disk2`)],
      ['off', await get('refreservation', source)],
    );
  });

  await t.test('large and compressed blocks go as they are', async (t) => {
    const [source, copy] = [`${tank}/packed`, `${vault}/packed`];
    await zfs.zfs('create', '-o', 'recordsize=1M', '-o', 'compression=zstd', source);
    writeFileSync(join(await get('mountpoint', source), 'text'), 'deckhand '.repeat(MIB));
    await grow(source, 'one');
    const task = await addTask(source, copy);
    t.match(await run(task), { last_error: null });
    t.match(await verify(task), { last_error: null });
    t.ok(Number(await get('referenced', copy)) < MIB);
    t.strictSame(await filesOf(zfs, `${copy}@one`), await filesOf(zfs, `${source}@one`));
  });

  await t.test(
    'a snapshot with exclusions is taken in one step, beside a half received dataset',
    async (t) => {
      for (const name of ['tree/kept', 'tree/left out', 'big'])
        await zfs.zfs('create', '-p', `${tank}/${name}`);
      await grow(`${tank}/big`, 'one', 8 * MIB);
      await cut(await addTask(`${tank}/big`, `${tank}/tree/arriving`));
      for (const exclude of [[`${tank}/tree/left out`], []]) {
        const fields = { dataset: `${tank}/tree`, frequency: 'manual', retention: { last: 1 }, exclude };
        const schedule = await create('/api/snapshot_schedules/', fields);
        t.match(await run(schedule), { last_error: null });
        t.equal((await labels(`${tank}/tree/left out`)).length, 1 - exclude.length);
        const label = (await labels(`${tank}/tree`)).at(-1);
        t.equal(
          await get('createtxg', `${tank}/tree/kept@${label}`),
          await get('createtxg', `${tank}/tree@${label}`),
        );
        await api.delete(schedule.path);
      }
    },
  );

  await t.test('an account that is not root needs only what the manual delegates', async (t) => {
    const sshd = await startSshd(t, { wrap: [], uid: ACCOUNT_ID });
    const [source, copy] = [`${tank}/home`, `${vault}/backups/hosts/home`];
    await zfs.zfs('create', `${vault}/backups`);
    await zfs.zfs(
      'allow',
      '-u',
      String(ACCOUNT_ID),
      /^zfs allow backups (\S+)/m.exec(MANUAL)[1],
      `${vault}/backups`,
    );
    await zfs.zfs('create', source);
    await zfs.zfs('create', ...encrypted, `${source}/secret`);
    await zfs.zfs('create', '-o', 'encryption=off', `${source}/secret/plain`);
    await zfs.zfs('create', '-V', '1M', `${source}/disk`);
    const task = await addTask(source, copy, { ...sshd.login, password: sshd.password });

    await grow(source, 'one', 8 * MIB);
    await cut(task);
    t.match(await run(task), { last_error: null, last_snapshot: `${source}@one` });
    await zfs.zfs('snapshot', `${copy}@foreign`);
    await grow(source, 'two');
    t.match(await run(task), { obstacle: { reason: 'conflict' }, last_error: /Up to date: 3 of 4/ });
    t.match(await run(task, '?repair=roll_back'), { last_error: null, last_snapshot: `${source}@two` });
    t.match(await verify(task), { last_error: null });
    t.match(await api.post(`${task.path}/reset`), { status: 204 });
    t.match(await run(task), { last_error: null, last_snapshot: `${source}@two` });
    t.match(await api.post(`${task.path}/reset?destroy=true`), { status: 204 });
  });
});
