import { existsSync, readdirSync, realpathSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { SetupError } from '../../../common/errors.js';
import { defaultStateDir } from '../../config/settings/store.js';
import { findProgram, isExecutable } from '../../host/programs.js';
import { runProgram } from '../../host/run.js';

export const OLDEST_MAJOR = 13;

export interface BinarySearch {
  /** POSTGRES_BIN_DIR, or empty. */
  readonly configured: string;
  /** The version that made the cluster, if there is one. */
  readonly major: number | undefined;
}

/** Where `get-postgres` unpacks, one folder for each major version. All of a user's daemons share it. */
export function unpackedHome(): string {
  return defaultStateDir('deckhand-postgres');
}

/** `<parent>/<prefix><version>/bin` for each version that is there, newest first. */
function versionedFolders(parent: string, prefix = ''): string[] {
  return (existsSync(parent) ? readdirSync(parent) : [])
    .filter((name) => name.startsWith(prefix) && /^\d+$/.test(name.slice(prefix.length)))
    .sort((a, b) => b.localeCompare(a, 'en', { numeric: true }))
    .map((name) => join(parent, name, 'bin'));
}

/** The host's own come first, since its package manager keeps them patched. FreeBSD has them on PATH. */
function usualFolders(): string[] {
  const onPath = findProgram('initdb');
  return [
    ...versionedFolders('/usr/lib/postgresql'),
    ...versionedFolders('/usr', 'pgsql-'),
    ...(onPath === undefined ? [] : [dirname(realpathSync(onPath))]),
    ...versionedFolders(unpackedHome()),
  ];
}

export async function majorVersion(folder: string): Promise<number | undefined> {
  if (!isExecutable(join(folder, 'postgres')) || !isExecutable(join(folder, 'initdb'))) return undefined;
  const { stdout } = await runProgram(join(folder, 'postgres'), ['--version'], { allowFailure: true });
  const digits = /\(PostgreSQL\) (\d+)/.exec(stdout)?.[1];
  return digits === undefined ? undefined : Number(digits);
}

/** The folder with `initdb` and `postgres`. A cluster is only ever run by the major version that made it. */
export async function findBinaries({ configured, major }: BinarySearch): Promise<string | undefined> {
  for (const folder of configured === '' ? usualFolders() : [configured]) {
    const version = (await majorVersion(folder)) ?? 0;
    if (major === undefined ? version >= OLDEST_MAJOR : version === major) return folder;
  }
  return undefined;
}

function installCommand(major: number | undefined): string {
  if (process.platform === 'freebsd') return `pkg install postgresql${major ?? 17}-server`;
  if (findProgram('apt-get') === undefined) return 'install its server package';
  return `apt install postgresql${major === undefined ? '' : `-${major}`}`;
}

export async function requireBinaries(search: BinarySearch): Promise<string> {
  const folder = await findBinaries(search);
  if (folder !== undefined) return folder;
  const { configured, major } = search;
  const wanted = major === undefined ? `${OLDEST_MAJOR} or later` : `${major}, which made the database,`;
  if (configured !== '')
    throw new SetupError(
      `PostgreSQL ${wanted} is not in POSTGRES_BIN_DIR (${configured}): set it to the folder with initdb and postgres`,
    );
  const download = findProgram('apt-get') === undefined ? '' : ' run `deckhand get-postgres`,';
  throw new SetupError(
    `PostgreSQL ${wanted} was not found: ${installCommand(major)},${download} or set POSTGRES_BIN_DIR or DATABASE_URL`,
  );
}
