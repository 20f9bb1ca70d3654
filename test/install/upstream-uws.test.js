import { cpSync, mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { execa } from 'execa';
import t from 'tap';
import { scratchFolder } from '../support/folders.js';
import { ROOT } from '../support/install.js';

t.test('the installed program loads the build that make uws has fetched', async (t) => {
  const [checkout, target] = [scratchFolder(), scratchFolder()];
  const [script, binding] = ['scripts/install/copy-program.js', 'dist/platform/net/uws/binding.js'];
  for (const path of [script, binding, 'dist/common/errors.js', 'dist/common/phrase.js', 'package.json'])
    cpSync(join(ROOT, path), join(checkout, path));
  const files = { 'package-lock.json': '{"packages":{}}', 'node_modules/uWebSockets.js/index.js': '' };
  for (const [path, text] of Object.entries(files)) {
    mkdirSync(dirname(join(checkout, path)), { recursive: true });
    writeFileSync(join(checkout, path), text);
  }
  await execa(process.execPath, [join(checkout, script), target]);
  t.match((await import(join(target, binding))).loadUws(), { origin: 'the upstream build' });
});
