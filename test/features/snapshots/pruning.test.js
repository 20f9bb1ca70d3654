// A script stands in for zfs, since no pool here holds so many snapshots in time.
import { chmodSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import t from 'tap';
import { SourceProbe } from '../../../dist/features/replication/source-probe.js';
import { digestOf } from '../../../dist/features/replication/sources.js';
import { pageOfSnapshots } from '../../../dist/features/snapshots/catalog.js';
import { scheduledLabel } from '../../../dist/features/snapshots/prune.js';
import { runOnSnapshots } from '../../../dist/features/snapshots/pruning/run.js';
import { findLabeled, findNewer } from '../../../dist/features/snapshots/search.js';
import { scratchFolder } from '../../support/folders.js';

const folder = scratchFolder();
const lines = Array.from({ length: 10_000 }, (_, index) => {
  const values = {
    guid: index + 1,
    createtxg: index,
    creation: index * 3600,
    userrefs: index === 1 ? 1 : 0,
    'deckhand:schedule': 'abc',
  };
  return Object.entries(values)
    .map(([name, value]) => `tank@${scheduledLabel(index * 3600)}\t${name}\tlocal\t${value}\n`)
    .join('');
});
writeFileSync(join(folder, 'listing'), lines.join(''));
writeFileSync(
  join(folder, 'zfs'),
  `#!/bin/sh
cd ${folder}
case "$*" in
*snapshots_changed*) exec date +%s%N ;;
*name,createtxg*) exec grep createtxg listing ;;
esac
case $1 in
get) [ -e broken ] && { head -n 30000 listing; echo 'pool I/O is currently suspended' >&2; exit 1; }; exec cat listing ;;
list) printf 'tank\\t-\\t-\\n' ;;
destroy) echo "$2" >> destroyed ;;
*) printf 'usage: zfs command\\n\\tdestroy <filesystem>@<snap>[%%<snap>][,...]\\n' ;;
esac
`,
);
chmodSync(join(folder, 'zfs'), 0o755);
process.env.PATH = `${folder}:${process.env.PATH}`;
const request = {
  dataset: 'tank',
  recursive: true,
  tag: 'abc',
  retention: { daily: 100 },
  timeZone: 'Europe/Rome',
};

t.test('many snapshots are planned and pruned in a thread, and destroyed by the hundred', async (t) => {
  const nextRun = { at: 20_000 * 3600, datasets: ['tank'] };
  t.match(await runOnSnapshots('plan', { ...request, nextRun }), {
    keep_count: 101,
    destroy_count: 9899,
    next_run_destroys: 9900,
  });
  t.strictSame(await runOnSnapshots('prune', request), { count: 9899, names: [] });
  const calls = readFileSync(join(folder, 'destroyed'), 'utf8').trim().split('\n');
  t.equal(calls.length, 99);
  t.notMatch(calls.join(), scheduledLabel(3600), 'the held one stays');
});

t.test('they are paged, searched and followed in threads too', async (t) => {
  let threads = 0;
  process.on('worker', () => threads++);
  const nameAt = (index) => `tank@${scheduledLabel(index * 3600)}`;
  const page = async (size, before) => {
    const query = { dataset: 'tank', recursive: true, size, before };
    const { older, json } = await pageOfSnapshots(query, [{ id: 7, tag: 'abc' }]);
    return { older, entries: JSON.parse(Buffer.from(json)) };
  };
  const { older, entries } = await page(2500, nameAt(9000));
  t.strictSame(
    [older, entries.map(({ name }) => name)],
    [6500, Array.from({ length: 2500 }, (_, index) => nameAt(6500 + index))],
  );
  t.match(entries[0], { guid: '6501', schedule_id: 7, held: false });
  t.match(await findNewer('tank', scheduledLabel(0)), { count: 9999, held: [{ name: nameAt(1), holds: 1 }] });
  t.match(await findLabeled({ dataset: 'tank', label: scheduledLabel(3600) }), [{ holds: 1 }]);
  t.equal(
    await new SourceProbe().read(
      [{ ssh: null }, folder],
      { dataset: 'tank', recursive: true, exclude: [] },
      'abc',
    ),
    digestOf([{ name: 'tank' }], () => 9999),
  );
  t.equal(threads, 4);
});

t.test('a listing that breaks off prunes nothing', async (t) => {
  writeFileSync(join(folder, 'broken'), '');
  writeFileSync(join(folder, 'destroyed'), '');
  await t.rejects(runOnSnapshots('prune', request), /suspended/);
  t.equal(readFileSync(join(folder, 'destroyed'), 'utf8'), '');
});
