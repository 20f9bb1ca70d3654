// Copies the built program and the packages that it needs at run time into a folder, with no network.
import { cpSync, existsSync, readFileSync } from 'node:fs';
import { basename, join } from 'node:path';

const root = join(import.meta.dirname, '../..');
const UPSTREAM_UWS = 'node_modules/uWebSockets.js';
const [target] = process.argv.slice(2);

function copy(path) {
  // A package's own node_modules has entries of its own in the lock file, some of them for development.
  const filter = (source) => basename(source) !== 'node_modules' && !source.endsWith('.tsbuildinfo');
  cpSync(join(root, path), join(target, path), { recursive: true, verbatimSymlinks: true, filter });
}

const { packages } = JSON.parse(readFileSync(join(root, 'package-lock.json'), 'utf8'));
for (const [path, { dev, optional, devOptional }] of Object.entries(packages)) {
  if (path === '' || dev) continue;
  if (existsSync(join(root, path))) {
    copy(path);
  } else if (!optional && !devOptional) {
    console.error(`${path} is missing. Run make first.`);
    process.exit(1);
  }
}
// `make uws` adds it without a trace in the lock file.
if (existsSync(join(root, UPSTREAM_UWS))) copy(UPSTREAM_UWS);
copy('package.json');
copy('dist');
