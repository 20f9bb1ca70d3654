import {
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import { errorMessage, SetupError } from '../../../common/errors.js';
import { aptEnvironment } from '../../host/packages/apt-catalog.js';
import { type ProgramResult, runProgram } from '../../host/run.js';
import { unpackedHome } from './binaries.js';

const TIMEOUT_MS = 600_000;
const ABANDONED_MS = 3_600_000;
const PROXY_VARIABLES = ['http_proxy', 'https_proxy', 'no_proxy'];
/** Most of the download, and only for the JIT, which is off, and for Debian's own cluster scripts. */
const UNUSED_LIBRARY = /llvm|z3|perl/;

/** apt with the host's sources and keys, but lists of its own, so that it needs no root and changes nothing. */
function runApt(work: string, args: readonly string[], allowFailure = false): Promise<ProgramResult> {
  const options = [
    `Dir::State::Lists=${join(work, 'lists')}`,
    `Dir::Cache=${work}`,
    'Debug::NoLocking=true',
    'Acquire::Languages=none',
  ].flatMap((option) => ['-o', option]);
  const proxies = Object.fromEntries(
    PROXY_VARIABLES.flatMap((name) => (process.env[name] ? [[name, process.env[name]]] : [])),
  );
  return runProgram('apt-get', ['-q', ...options, ...args], {
    cwd: work,
    env: { ...aptEnvironment(), ...proxies },
    timeoutMs: TIMEOUT_MS,
    allowFailure,
  });
}

/** The server's package, and those of the libraries that this host lacks. */
async function choosePackages(
  work: string,
  major: number | undefined,
): Promise<{ version: string; names: string[] }> {
  // A source that is down matters only if it is the one with PostgreSQL.
  const update = await runApt(work, ['update'], true);
  const wanted = major === undefined ? 'postgresql' : `postgresql-${major}`;
  const plan = await runApt(work, ['--simulate', '--no-install-recommends', 'install', wanted], true);
  // An upgrade reads `Inst name [old] (new`. It is left out: a second libc would not suit the host's loader.
  const added = [...plan.stdout.matchAll(/^Inst (\S+) \(/gm)].map(([, name = '']) => name);
  const server = added.find((name) => /^postgresql-\d+$/.test(name));
  if (server === undefined) {
    const complaints = [update, plan].flatMap(({ stderr }) => /^[EW]: (.*)/m.exec(stderr)?.[1] ?? []);
    throw new Error(complaints.join('; ') || `apt has no ${wanted} to add`);
  }
  const libraries = added.filter((name) => name.startsWith('lib') && !UNUSED_LIBRARY.test(name));
  return { version: server.slice('postgresql-'.length), names: [server, ...libraries] };
}

/** `bin/initdb` and `bin/postgres`, which run the real ones with the unpacked libraries. */
function writeLaunchers(tree: string, version: string): void {
  const libraryFolders = ['lib', 'usr/lib']
    .filter((parent) => existsSync(join(tree, parent)))
    .flatMap((parent) => readdirSync(join(tree, parent)).map((name) => `$tree/${parent}/${name}`))
    .filter((folder) => folder.includes('-linux-'));
  mkdirSync(join(tree, 'bin'), { recursive: true });
  for (const program of ['initdb', 'postgres']) {
    const lines = [
      '#!/bin/sh',
      'tree=${0%/bin/*}',
      `export LD_LIBRARY_PATH="${libraryFolders.join(':')}"`,
      `exec "$tree/usr/lib/postgresql/${version}/bin/${program}" "$@"`,
    ];
    writeFileSync(join(tree, 'bin', program), `${lines.join('\n')}\n`, { mode: 0o755 });
  }
}

/** Also clears away those of downloads that were interrupted. */
function makeWorkFolder(home: string): string {
  mkdirSync(home, { recursive: true });
  for (const name of readdirSync(home).filter((entry) => entry.startsWith('download-'))) {
    const folder = join(home, name);
    if (Date.now() - statSync(folder).mtimeMs > ABANDONED_MS)
      rmSync(folder, { recursive: true, force: true });
  }
  return mkdtempSync(join(home, 'download-'));
}

/** Unpacks the distribution's own PostgreSQL into `unpackedHome()`. No package is installed, no service made. */
export async function downloadPostgres(major: number | undefined): Promise<void> {
  const home = unpackedHome();
  const work = makeWorkFolder(home);
  try {
    mkdirSync(join(work, 'lists/partial'), { recursive: true });
    const { version, names } = await choosePackages(work, major);
    await runApt(work, ['download', ...names]);
    const tree = join(work, 'tree');
    for (const file of readdirSync(work).filter((name) => name.endsWith('.deb')))
      await runProgram('dpkg-deb', ['--extract', join(work, file), tree], { timeoutMs: TIMEOUT_MS });
    writeLaunchers(tree, version);
    // One that is there already does not run, or it would have been found.
    rmSync(join(home, version), { recursive: true, force: true });
    renameSync(tree, join(home, version));
  } catch (cause) {
    throw new SetupError(
      `Cannot download PostgreSQL (${errorMessage(cause)}): install its server package, or set POSTGRES_BIN_DIR`,
      { cause },
    );
  } finally {
    rmSync(work, { recursive: true, force: true });
  }
}
