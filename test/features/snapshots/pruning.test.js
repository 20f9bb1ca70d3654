// A script stands in for zfs, since no pool here holds so many snapshots in time.
import { chmodSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import t from 'tap';
import { scheduledLabel } from '../../../dist/features/snapshots/prune.js';
import { runOnSnapshots } from '../../../dist/features/snapshots/pruning/run.js';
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
case $1 in
get) [ -e broken ] && { head -n 30000 listing; echo 'pool I/O is currently suspended' >&2; exit 1; }; exec cat listing ;;
list) printf 'tank\\t-\\n' ;;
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

t.test('a listing that breaks off prunes nothing', async (t) => {
  writeFileSync(join(folder, 'broken'), '');
  writeFileSync(join(folder, 'destroyed'), '');
  await t.rejects(runOnSnapshots('prune', request), /suspended/);
  t.equal(readFileSync(join(folder, 'destroyed'), 'utf8'), '');
});
