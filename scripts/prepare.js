// npm's `prepare`: builds the package, also in the clone that `npm install -g <git URL>` makes.
//
// For that clone npm runs a second `npm install`, which inherits -g. So it brings no compiler, and it replaces the
// folder being installed with a link to the clone, which is then deleted. package.json bundles one small dependency
// since npm unpacks a package with a bundle before its other dependencies, which would be lost with that folder.
import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, realpathSync, unlinkSync } from 'node:fs';
import { basename, join } from 'node:path';

const root = join(import.meta.dirname, '..');
const {
  npm_config_global_prefix: prefix = '',
  npm_execpath: npm,
  _PACOTE_NO_PREPARE_: isSecondInstall,
} = process.env;

function node(...args) {
  execFileSync(process.execPath, args, { cwd: root, stdio: 'inherit' });
}

function fixGlobalInstall() {
  const installed = join(prefix, 'lib/node_modules/deckhand');
  if (existsSync(installed) && realpathSync(installed) === root) {
    unlinkSync(installed);
    mkdirSync(installed);
  }
  if (existsSync(join(root, 'node_modules/typescript'))) return;
  const here = ['--global=false', '--location=project', `--prefix=${root}`];
  node(npm, 'ci', ...here, '--ignore-scripts', '--include=dev', '--no-audit', '--no-fund');
}

// npm runs this script again once the second install has ended.
if (!isSecondInstall) {
  if (basename(root).startsWith('git-clone')) fixGlobalInstall();
  node(join(root, 'scripts/build.js'));
}
