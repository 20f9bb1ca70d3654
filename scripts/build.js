// Compiles daemon/ into dist/ and copies what tsc leaves behind (SQL, styles, pages). `make lint` checks the types.
import { execFileSync } from 'node:child_process';
import { chmodSync, cpSync, existsSync, readdirSync, rmSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';

const root = join(import.meta.dirname, '..');
const [source, output] = [join(root, 'daemon'), join(root, 'dist')];
const tsc = createRequire(import.meta.url).resolve('typescript/bin/tsc');

function hasSource(built) {
  const stem = built.replace(/\.(d\.ts|js)$/, '');
  return [built, `${stem}.ts`, `${stem}.tsx`].some((name) => existsSync(join(source, name)));
}

// Commands and migrations are found by listing their folders, so a leftover would come back to life.
for (const built of existsSync(output) ? readdirSync(output, { recursive: true }) : []) {
  if (/\.(js|ts|sql)$/.test(built) && !hasSource(built)) rmSync(join(output, built));
}

const nestedProjects = readdirSync(source, { recursive: true })
  .filter((name) => name.endsWith('tsconfig.json'))
  .map((name) => join(source, name));
for (const project of [root, ...nestedProjects]) {
  execFileSync(process.execPath, [tsc, '--project', project, '--noCheck'], { stdio: 'inherit' });
}

cpSync(source, output, { recursive: true, filter: (name) => !/(\.tsx?|tsconfig\.json)$/.test(name) });
if (existsSync(join(output, 'main.js'))) chmodSync(join(output, 'main.js'), 0o755);
