// `deckhand fleet join` cannot count on a config file that it may write, or that only root can read.
import { hash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { errorCode, SetupError } from '../../common/errors.js';
import { writeFileAtomically } from '../../common/files.js';

/** By its name it stays out of backups, as the config file does. */
function urlFile(stateDir: string): string {
  return join(stateDir, 'postgres.url');
}

/** The second line stands for the DATABASE_URL that the host had before, which no longer counts. */
export function saveJoinedDatabase(stateDir: string, url: string, formerUrl: string): void {
  writeFileAtomically(urlFile(stateDir), `${url}\n${formerUrl && `${hash('sha256', formerUrl)}\n`}`);
}

/** The database of the fleet that the host has joined, unless DATABASE_URL has been set to another since. */
export function effectiveDatabaseUrl(stateDir: string, configured: string): string {
  let lines: string[];
  try {
    lines = readFileSync(urlFile(stateDir), 'utf8').trim().split(/\s+/);
  } catch (cause) {
    // A command that is run by another user has no use for it.
    if (['ENOENT', 'ENOTDIR', 'EACCES', 'ENAMETOOLONG'].includes(errorCode(cause) ?? '')) return configured;
    throw new SetupError(`Cannot read ${urlFile(stateDir)}: ${errorCode(cause)}`, { cause });
  }
  const [url = '', former] = lines;
  if (configured !== '' && hash('sha256', configured) !== former) return configured;
  if (!/^postgres(ql)?:\/\//.test(url))
    throw new SetupError(`${urlFile(stateDir)} must hold the URL of the fleet's database`);
  return url;
}
