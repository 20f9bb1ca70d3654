import { copyFileSync, mkdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import t from 'tap';
import { scratchFolder } from '../support/folders.js';
import { ROOT, run, without } from '../support/install.js';

/** The real Makefile and daemon, with nothing left to install or build, since other tests are using both. */
function builtCheckout() {
  const folder = scratchFolder();
  copyFileSync(join(ROOT, 'Makefile'), join(folder, 'Makefile'));
  symlinkSync(join(ROOT, 'dist'), join(folder, 'dist'));
  for (const name of ['scripts', 'node_modules']) mkdirSync(join(folder, name));
  for (const name of ['package.json', 'package-lock.json']) writeFileSync(join(folder, name), '{}');
  for (const name of ['scripts/build.js', 'node_modules/.package-lock.json'])
    writeFileSync(join(folder, name), '');
  return folder;
}

for (const make of ['make', 'bmake']) {
  t.test(`${make} run reaches the daemon`, { skip: without(make) }, async (t) => {
    // A setting that the daemon refuses ends it before it touches anything.
    const env = { MAKEFLAGS: '', DECKHAND_CONFIG: '/dev/null', DECKHAND_ENGINE: 'steam' };
    const { all } = await run(make, ['run'], { cwd: builtCheckout(), env });
    t.match(all, /ENGINE must be/);
  });
}
