// Compiles daemon/ into dist/ and copies what tsc leaves behind (SQL, styles, pages). `make lint` checks the types.
import { execFileSync } from 'node:child_process';
import {
  chmodSync,
  cpSync,
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join, relative } from 'node:path';
import { apiTypes } from './build/api-types.js';
import { bundle } from './build/bundle.js';

const root = join(import.meta.dirname, '..');
const [source, output] = [join(root, 'daemon'), join(root, 'dist')];
const tsc = createRequire(import.meta.url).resolve('typescript/bin/tsc');

/** Where an earlier release had a file that stored jobs or users' programs still name, and where it is now. */
const RELEASED_PATHS = {
  'preserver/transfer/main.js': 'features/replication/transfer/main.js',
  'client/index.js': 'clients/library/index.js',
  'client/index.d.ts': 'clients/library/index.js',
};

function hasSource(built) {
  const stem = built.replace(/\.(d\.ts|js|js\.map)$/, '');
  return [built, `${stem}.ts`, `${stem}.tsx`].some((name) => existsSync(join(source, name)));
}

// Commands and migrations are found by listing their folders, so a leftover would come back to life.
for (const built of existsSync(output) ? readdirSync(output, { recursive: true }) : []) {
  const isLeftover = /\.(js|ts|sql|map)$/.test(built) && !hasSource(built) && !(built in RELEASED_PATHS);
  if (isLeftover) rmSync(join(output, built));
}

const nestedProjects = readdirSync(source, { recursive: true })
  .filter((name) => name.endsWith('tsconfig.json'))
  .map((name) => join(source, name));
function compile(project, ...flags) {
  execFileSync(process.execPath, [tsc, '--project', project, ...flags], { stdio: 'inherit' });
}

compile(root, '--noCheck');
const typesFile = join(source, 'clients/library/api-types.ts');
const [oldTypes, types] = [readFileSync(typesFile, 'utf8'), await apiTypes(output)];
if (types !== oldTypes) {
  // The API has changed, so its clients are checked against it. On failure the next build does so again.
  writeFileSync(typesFile, types);
  try {
    for (const project of [root, ...nestedProjects]) compile(project);
  } catch {
    writeFileSync(typesFile, oldTypes);
    process.exit(1);
  }
}
for (const project of nestedProjects) compile(project, '--noCheck');

await bundle(source, output);
cpSync(source, output, { recursive: true, filter: (name) => !/(\.tsx?|tsconfig\.json)$/.test(name) });
for (const [released, current] of Object.entries(RELEASED_PATHS)) {
  mkdirSync(join(output, dirname(released)), { recursive: true });
  writeFileSync(join(output, released), `export * from '${relative(dirname(released), current)}';\n`);
}
if (existsSync(join(output, 'main.js'))) chmodSync(join(output, 'main.js'), 0o755);
