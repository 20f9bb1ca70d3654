import { execFileSync } from 'node:child_process';
import t from 'tap';
import { quoteWord } from '../../../../dist/platform/host/ssh/connection.js';
import { destroySnapshot } from '../../../../dist/platform/host/zfs/changes.js';
import { isDatasetName, isSnapshotName } from '../../../../dist/platform/host/zfs/names.js';
import { seeded } from '../../../support/random.js';
import { scriptedZfs } from '../../../support/scripted-zfs.js';

t.test("names are ZFS's own", async (t) => {
  for (const name of ['tank', 'Tank/My Files/a:b_c.d', 'tank/-r', 'a'.repeat(255)])
    t.ok(isDatasetName(name), name);
  const bad = [
    '',
    '-r',
    '/tank',
    'tank/',
    'a//b',
    'a/..',
    'a@b',
    'a#b',
    'a;b',
    'a$(b)',
    "a'b",
    'a\n',
    'a\tb',
    'tänk',
    'a'.repeat(256),
  ];
  for (const name of bad) t.notOk(isDatasetName(name), JSON.stringify(name));
  t.ok(isSnapshotName('tank/a b@-c d'));
  for (const name of ['a', 'a@', '@b', 'a@b%c', 'a@%', 'a@b,c', 'a@b@c', 'a@b/c', `a@${'b'.repeat(254)}`])
    t.notOk(isSnapshotName(name), name);
});

t.test('the adapter itself refuses a range or a dataset in place of a snapshot', async (t) => {
  const host = scriptedZfs({});
  for (const name of ['tank@%', 'tank@a,b', 'tank', '-R@x']) await t.rejects(destroySnapshot(host, name));
  t.strictSame(host.calls, []);
});

t.test('any word comes through a shell as it was', async (t) => {
  const random = seeded(3);
  const alphabet = 'a \'"\\$`!*?;&|<>(){}~#=\n';
  const words = Array.from({ length: 200 }, () =>
    Array.from({ length: random.int(0, 8) }, () => alphabet[random.int(0, alphabet.length - 1)]).join(''),
  );
  const output = execFileSync('sh', ['-c', `printf '%s\\0' ${words.map(quoteWord).join(' ')}`], {
    cwd: t.testdir(),
    encoding: 'utf8',
  });
  t.strictSame(output.split('\0').slice(0, -1), words);
});
