import t from 'tap';
import { withoutOpenZfs } from '../support/zfs.js';
import { MIB, startRig } from './rig.js';

t.test('encrypted datasets', { skip: withoutOpenZfs }, async (t) => {
  const rig = await startRig(t);
  const { zfs, tank, vault, encrypted, addTask, grow, cut, run, get, lastLog, checksum } = rig;
  const [source, copy] = [`${tank}/secret`, `${vault}/secret`];
  await zfs.zfs('create', ...encrypted, source);
  await zfs.zfs('create', `${source}/heir`);
  await zfs.zfs('create', '-o', 'encryption=off', `${source}/plain`);
  const task = await addTask(source, copy);

  await t.test('they go raw and resume, and the target never has the key', async (t) => {
    await grow(source, 'one', 8 * MIB);
    await cut(task);
    t.match(await run(task), { last_error: null });
    t.match(await lastLog(task), '@one from where it was cut off');
    for (const name of [copy, `${copy}/heir`]) t.equal(await get('keystatus', name), 'unavailable', name);
    t.equal(await get('encryption', `${copy}/plain`), 'off');
  });

  await t.test('also while the source is locked', async (t) => {
    await grow(source, 'two');
    await zfs.zfs('unmount', '-u', source);
    t.equal(await get('keystatus', source), 'unavailable');
    t.match(await run(task), { last_error: null, last_snapshot: `${source}@two` });
    await zfs.zfs('mount', '-l', source);
  });

  await t.test('they are verified without a key, and a lost one is restored raw', async (t) => {
    t.match(await rig.verify(task), { last_error: null, last_result: /match the source: 3/ });
    const before = await checksum(source, 'one');
    await zfs.zfs('rename', source, `${tank}/lost`);
    t.match(await rig.restore(task, { to: source }), { outcome: 'succeeded', log: /secret is locked/ });
    t.strictSame(
      [await get('encryption', `${source}/plain`), await get('keylocation', source)],
      ['off', rig.keyLocation],
    );
    t.equal(await get('mounted', `${source}/plain`), 'no', 'its locked parent would hide it');
    await zfs.zfs('mount', '-l', source);
    t.equal(await checksum(source, 'one'), before);
    await grow(source, 'three');
    t.match(await run(task), { last_error: null, last_snapshot: `${source}@three` });
  });

  await t.test('a pool that cannot hold them stops the task, until it may go in the clear', async (t) => {
    const old = await zfs.createPool({ options: ['-d'] });
    const toOld = await addTask(source, `${old.name}/secret`, { recursive: false });
    t.match(await run(toOld), { state: 'stopped', obstacle: { reason: 'encryption' } });
    await rig.api.patch(toOld.path, { send_decrypted: true });
    await toOld.idle();
    t.match(await run(toOld), { last_error: null, last_snapshot: `${source}@three` });
  });

  await t.test('a plain dataset takes on the encryption of the place where it lands', async (t) => {
    await zfs.zfs('create', ...encrypted, `${vault}/safe`);
    await zfs.zfs('create', `${tank}/open`);
    await grow(`${tank}/open`, 'one', 8 * MIB);
    const toSafe = await addTask(`${tank}/open`, `${vault}/safe/below/open`);
    await cut(toSafe);
    t.match(await run(toSafe), { last_error: null });
    await grow(`${tank}/open`, 'two');
    t.match(await run(toSafe), { last_error: null, last_snapshot: `${tank}/open@two` });
    t.equal(await get('encryptionroot', toSafe.copy), `${vault}/safe`);
    t.match(await rig.verify(toSafe), { last_error: null });
    t.match(await rig.restore(toSafe, { to: `${tank}/reopened` }), { outcome: 'succeeded' });
    t.equal(await get('encryption', `${tank}/reopened`), 'off', 'and comes back plain');
  });
});
