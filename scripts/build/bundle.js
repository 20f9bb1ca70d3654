// Replaces the entry files of the daemon, the runner and a replication with bundles of all that they import. Node takes
// longer to find and link a thousand modules than to do the rest of a start, and each of them costs memory.
import { readdirSync, readFileSync, realpathSync, writeFileSync } from 'node:fs';
import { dirname, join, relative } from 'node:path';

const ENTRIES = ['app/serve', 'features/jobs/runner/main', 'features/replication/transfer/main'];
/** These come in a hundred modules each. Other libraries stay in node_modules. */
const INLINED = ['zod', 'execa'];
/** It has no CommonJS build, and the daemon imports one of its files by name. */
const IMPORTED = ['postgres'];
const NOTICES = 'BUNDLED-LICENSES.txt';
const PRELUDE = `import { createRequire as bundleRequire } from 'node:module';
import { join as bundleJoin } from 'node:path';
const require = bundleRequire(import.meta.url);`;

/** A module still finds the files beside it: workers, programs and migrations. */
function keepLocation(text, file, bundle) {
  const [folder, path] = [dirname(file), file].map((to) => JSON.stringify(relative(dirname(bundle), to)));
  if (/import\.meta\.(?!dirname|url|resolve\('[^.])/.test(text))
    throw new Error(`${file}: in a bundle, only import.meta.dirname and import.meta.url keep their values`);
  return text
    .replaceAll('import.meta.dirname', () => `bundleJoin(import.meta.dirname, ${folder})`)
    .replaceAll('import.meta.url', () => `new URL(${path}, import.meta.url).href`);
}

function ownModules(output, bundle) {
  const isOwn = (file) => file.startsWith(`${output}/`);
  const setup = (build) => {
    build.onLoad({ filter: /\.js$/, namespace: 'file' }, ({ path }) => {
      if (!isOwn(path)) return undefined;
      // As a namespace, the unused parts of zod are left out, such as its fifty languages.
      const text = readFileSync(path, 'utf8').replace("import { z } from 'zod'", "import * as z from 'zod'");
      return { contents: keepLocation(text, path, bundle) };
    });
    build.onResolve({ filter: /^[^./]/ }, ({ path, kind, importer, namespace }) => {
      if (namespace === 'required') return { external: true };
      if (!isOwn(importer) || path.startsWith('node:') || INLINED.includes(path)) return undefined;
      // An import statement would move to the top of the bundle, and load a rarely used library at the start.
      const staysImport = kind === 'dynamic-import' || IMPORTED.includes(path);
      return staysImport ? { external: true } : { path, namespace: 'required' };
    });
    build.onLoad({ filter: /./, namespace: 'required' }, ({ path }) => ({
      contents: `module.exports = require(${JSON.stringify(path)});`,
    }));
  };
  return { name: 'own modules', setup };
}

/** V8 keeps a module's source, and one character past Latin-1 makes it take two bytes for each. */
function toLatin1(code) {
  const escape = (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;
  const isRaw = /String\.raw`[^`]*[\u0100-\uffff]|\\[\u0100-\uffff]/.test(code);
  return isRaw ? code : code.replace(/[\u0100-\uffff]/g, escape);
}

/** The license of each package that has code in a bundle. */
function notices(files) {
  const folders = new Set(files.flatMap((file) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(file)?.[0] ?? []));
  const texts = [...folders].sort().map((folder) => {
    const { name, version, license } = JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'));
    const file = readdirSync(folder).find((each) => /^licen[cs]e/i.test(each));
    return `== ${name} ${version} (${license})\n\n${file ? readFileSync(join(folder, file), 'utf8') : ''}`;
  });
  return texts.join('\n');
}

/** esbuild's binary is an optional dependency, which npm may have left out. */
async function loadEsbuild() {
  try {
    const esbuild = await import('esbuild');
    await esbuild.transform('');
    return esbuild;
  } catch {
    console.warn('esbuild does not run here, so the daemon will start slower and use more memory');
    return undefined;
  }
}

/** The compiler does not write an unchanged file again, so a bundle of an earlier build would stay. */
async function writePlain(contents, outfile) {
  const { default: ts } = await import('typescript');
  const compilerOptions = { target: 'ES2023', module: 'ESNext' };
  writeFileSync(outfile, ts.transpileModule(contents, { compilerOptions }).outputText);
}

/** `built` holds the compiled modules of `source`. NO_BUNDLE=1 leaves them apart, as line coverage needs. */
export async function bundle(source, built) {
  const output = realpathSync(built);
  const [esbuild, inputs] = [process.env.NO_BUNDLE ? undefined : await loadEsbuild(), []];
  const write = async (entry) => {
    const [sourcefile, outfile] = [join(source, `${entry}.ts`), join(output, `${entry}.js`)];
    const contents = readFileSync(sourcefile, 'utf8');
    if (!esbuild) return writePlain(contents, outfile);
    // One file, not chunks: a daemon that is running must not need one that an upgrade has removed.
    const { metafile, outputFiles } = await esbuild.build({
      stdin: { contents, sourcefile, loader: 'ts', resolveDir: dirname(outfile) },
      outfile,
      bundle: true,
      format: 'esm',
      platform: 'node',
      target: 'node20.19',
      banner: { js: PRELUDE },
      plugins: [ownModules(output, outfile)],
      sourcemap: true,
      sourcesContent: false,
      metafile: true,
      write: false,
      logLevel: 'error',
    });
    for (const { path, text } of outputFiles) writeFileSync(path, toLatin1(text));
    inputs.push(...Object.keys(metafile.inputs));
  };
  await Promise.all(ENTRIES.map(write));
  writeFileSync(join(output, NOTICES), notices(inputs));
}
