import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import t from 'tap';
import { startDaemon } from '../../../support/daemon.js';
import { graphicalClient, unwrapped } from '../../../support/graphical.js';
import { startZfs, withoutZfs } from '../../../support/zfs.js';

// Like iohyve 0.7.9, it keeps each image in a dataset and complains on standard output. It mounts nothing.
const IOHYVE = `#!/bin/sh
images="$POOL/iohyve/ISO"
case "$1 $2" in
"setup pool="*) zfs create -o mountpoint=none "$POOL/iohyve" && zfs create "$images" ;;
"setup kmod=1") [ "$3" = net=em0 ] || { echo 'Loading kernel modules...'; echo "No bridge for $3"; exit 1; } ;;
isolist*) echo "Listing ISO's..."; zfs list -Hro name "$images" | sed -n "s|^$images/||p" ;;
renameiso*) zfs rename "$images/$2" "$images/$3" ;;
rmiso*) zfs destroy -r "$images/$2" ;;
esac
`;

t.test("the graphical client's iohyve page", { skip: withoutZfs }, async (t) => {
  const zfs = await startZfs(t);
  const [{ name: pool }, { name: other }] = [await zfs.createPool(), await zfs.createPool()];
  const folder = t.testdir();
  const programs = { iohyve: IOHYVE.replaceAll('$POOL', pool), sysrc: '#!/bin/sh\necho "$@" >>"$0.calls"\n' };
  for (const [name, text] of Object.entries(programs))
    writeFileSync(join(folder, name), text, { mode: 0o755 });
  const daemon = await startDaemon(t, { wrap: zfs.wrap, env: { PATH: `${folder}:${process.env.PATH}` } });
  const page = (await graphicalClient(daemon)).page('client_page_iohyve_', 'sysadm/iohyve');
  const isSetUp = async () => (await page('is_setup', 'issetup')).args.issetup.setup;
  const images = async () => (await page('list_iso', 'listisos')).args.listisos;

  await t.test(
    'Setup, Rename and Remove',
    { skip: !zfs.isPrivate && 'this machine may have iohyve set up' },
    async (t) => {
      t.match((await page('setup', 'setup', { pool, nic: 'em9' })).args, {
        code: '424',
        detail: /No bridge/,
      });
      t.match((await page('setup', 'setup', { pool: 'nowhere', nic: 'em0' })).args, { code: '404' });
      t.match((await page('setup', 'setup', { pool, nic: 'em0 pool=x' })).args, { code: '400' });
      t.equal(await isSetUp(), 'false');
      t.strictSame((await page('setup', 'setup', { pool, nic: 'em0' })).args, {
        setup: { pool, nic: 'em0' },
      });
      t.equal(await isSetUp(), 'true');
      t.match((await page('setup', 'setup', { pool: other, nic: 'em0' })).args, { code: '409' });
      t.equal(readFileSync(join(folder, 'sysrc.calls'), 'utf8'), 'iohyve_flags=kmod=1 net=em0\n');

      for (const name of ['a.iso', 'b.iso']) await zfs.zfs('create', `${pool}/iohyve/ISO/${name}`);
      await page('iso_rename', 'renameiso', { source: 'a.iso', target: 'b.iso' });
      t.match((await images()).map(unwrapped), [/already is an image "b.iso"/, 'a.iso', 'b.iso']);
      // Cancel in the client's dialog sends the empty name.
      for (const target of ['', '..', '*', 'a b', '-r', 'a/b']) {
        t.match((await page('iso_rename', 'renameiso', { source: 'a.iso', target })).args, { code: '400' });
        t.match((await page('iso_remove', 'rmiso', { target })).args, { code: '400' });
      }
      t.match((await page('iso_remove', 'rmiso', { target: 'c.iso' })).args, { code: '404' });
      await page('iso_rename', 'renameiso', { source: 'a.iso', target: 'c.iso' });
      await page('iso_remove', 'rmiso', { target: 'b.iso' });
      t.strictSame(await images(), ['c.iso']);
    },
  );
});
