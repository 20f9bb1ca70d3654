// A clock that a test can set, through Debian's libfaketime, for a daemon and its private PostgreSQL.
import { chmodSync, existsSync, mkdirSync, readdirSync, renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { requireBinaries } from '../../dist/platform/store/cluster/binaries.js';
import { scratchFolder } from './folders.js';

const LIBRARY = ['', ...readdirSync('/usr/lib')]
  .map((folder) => join('/usr/lib', folder, 'faketime/libfaketimeMT.so.1'))
  .find(existsSync);

export const withoutFaketime = LIBRARY === undefined && 'libfaketime is not installed';

function writeForAll(path, text) {
  writeFileSync(`${path}.new`, text);
  chmodSync(`${path}.new`, 0o755);
  renameSync(`${path}.new`, path);
}

/** Give the daemon its `env` and `settings`. `set(days)` takes effect within a second. */
export async function makeWrongClock() {
  const folder = join(scratchFolder(), 'clock');
  mkdirSync(folder);
  chmodSync(folder, 0o755);
  const set = (days) => writeForAll(join(folder, 'offset'), `${days < 0 ? '' : '+'}${days}d\n`);
  set(0);
  const env = {
    LD_PRELOAD: LIBRARY,
    FAKETIME_TIMESTAMP_FILE: join(folder, 'offset'),
    FAKETIME_CACHE_DURATION: '1',
    FAKETIME_DONT_FAKE_MONOTONIC: '1',
    FAKETIME_FORCE_MONOTONIC_FIX: '0',
    FAKETIME_DISABLE_SHM: '1',
    NO_FAKE_STAT: '1',
  };
  // The daemon hands none of its variables to a child.
  const binDir = await requireBinaries({ configured: '', major: undefined });
  const variables = Object.entries(env).map(([name, value]) => `${name}='${value}'`);
  writeForAll(join(folder, 'postgres'), `#!/bin/sh\n${variables.join(' ')} exec '${binDir}/postgres' "$@"\n`);
  writeForAll(join(folder, 'initdb'), `#!/bin/sh\nexec '${binDir}/initdb' "$@"\n`);
  return { env, settings: { POSTGRES_BIN_DIR: folder }, set };
}
