import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import t from 'tap';
import { MAIN } from '../../support/daemon.js';
import { scratchFolder } from '../../support/folders.js';
import { replicateMany } from '../../support/many-snapshots.js';
import { releasedMain, withoutReleased } from '../../support/released.js';
import { startZfs, withoutZfs } from '../../support/zfs.js';

t.test('a listing of over 64 MiB is streamed', async (t) => {
  const { outcome, peakBytes } = await replicateMany(60, 3400);
  t.match(outcome, { ok: true, snapshot: { name: /00003400_hourly$/ } });
  t.ok(peakBytes < 200e6, `${peakBytes} bytes`);
});

t.test('the transfer program', { skip: withoutZfs || withoutReleased }, async (t) => {
  const zfs = await startZfs(t);
  const [tank, vault] = [await zfs.createPool(), await zfs.createPool()];
  const [source, copy, folder] = [`${tank.name}/a`, `${vault.name}/a`, scratchFolder()];
  await zfs.zfs('create', '-p', `${source}/b`);
  const counter = `#!/bin/sh\necho "$1 $2" >> ${folder}/calls\nPATH=\${PATH#*:} exec zfs "$@"\n`;
  writeFileSync(join(folder, 'zfs'), counter, { mode: 0o755 });

  let taken = 0;
  const snap = async (count) => {
    for (const end = taken + count; taken < end;)
      await zfs.zfs(
        'snapshot',
        '-r',
        '-o',
        'deckhand:schedule=s',
        `${source}@auto-2026-01-01-00-00-${++taken + 10}`,
      );
  };
  /** With an order as the released daemon writes it, and at the path that its queued jobs name. */
  const transfer = async (main) => {
    const definition = {
      ...{ dataset: source, frequency: 'manual', enabled: true, recursive: true, exclude: [], ssh: null },
      ...{ target: copy, copy, target_retention: { last: 1 }, bandwidth_limit: null, send_decrypted: false },
    };
    const order = { startedAt: 1, tag: 'abc', definition, timeZone: 'UTC', sshFolder: folder };
    writeFileSync(join(folder, '1.json'), JSON.stringify(order));
    writeFileSync(join(folder, 'calls'), '');
    const program = join(main, '../preserver/transfer/main.js');
    return zfs.run(
      'env',
      `PATH=${folder}:${process.env.PATH}`,
      process.execPath,
      program,
      join(folder, '1.json'),
    );
  };
  const holds = async (root) =>
    (await zfs.zfs('get', '-Hro', 'name,value', 'userrefs', root)).match(/\d\d\t[1-9]/g) ?? [];

  await t.test("goes on from a released run's order, holds and copy", async (t) => {
    await snap(1);
    await transfer(await releasedMain());
    await snap(2);
    const log = await transfer(MAIN);
    t.notMatch(log, 'in full');
    t.match(log, 'Pruned 4 old snapshots');
    t.strictSame(
      [await holds(source), await holds(copy)],
      [zfs.isPrivate ? ['13\t1', '13\t1'] : [], ['13\t1', '13\t1']],
    );
  });

  await t.test('makes as many calls for many snapshots as for a few', async (t) => {
    const callsFor = async (count) => {
      await snap(count);
      await transfer(MAIN);
      // zfs-fuse destroys one snapshot at a time. An estimate is made only on a slow machine.
      return readFileSync(join(folder, 'calls'), 'utf8')
        .split('\n')
        .filter((call) => !/^(destroy|send -n)/.test(call)).length;
    };
    t.equal(await callsFor(8), await callsFor(2));
    t.match(
      readFileSync(join(folder, 'calls'), 'utf8'),
      /hold -r[^]*release -r/,
      'one hold for all datasets',
    );
    t.strictSame(await holds(source), zfs.isPrivate ? ['23\t1', '23\t1'] : []);
  });
});
