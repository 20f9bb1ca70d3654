import { homedir } from 'node:os';
import { join } from 'node:path';
import { integer, path, resolvePath, type Setting, size, text } from '../setting.js';

/** Where a program of ours called `name` keeps its state, by platform and user. */
export function defaultStateDir(name: string): string {
  if (process.getuid?.() === 0) return join(process.platform === 'linux' ? '/var/lib' : '/var/db', name);
  return join(process.env.XDG_STATE_HOME || join(homedir(), '.local/state'), name);
}

const stateDir: Setting<string> = {
  help:
    'Holds the database, certificate, job logs and admin.key. By default /var/db/deckhand on FreeBSD, ' +
    '/var/lib/deckhand on Linux, and ~/.local/state/deckhand for an ordinary user.',
  fallback: '',
  parse: (value, warn) => (value === '' ? defaultStateDir('deckhand') : resolvePath(value, warn)),
};

const databaseUrl: Setting<string> = {
  help: 'An existing PostgreSQL to use instead of the private one. Daemons that share one form a fleet.',
  fallback: '',
  secret: true,
  parse(value) {
    if (value === '' || /^postgres(ql)?:\/\/\S*$/.test(value)) return value;
    throw new Error('a URL such as postgres://user:password@host/database');
  },
};

export const storeSettings = {
  STATE_DIR: stateDir,
  DATABASE_URL: databaseUrl,
  POSTGRES_BIN_DIR: path({
    help: 'The folder with initdb and postgres for the private database, where they are not found by themselves.',
    fallback: '',
  }),
  BACKUP_DIR: path({
    help: 'Where the daemon keeps its backups, best on another disk. By default the folder backups in STATE_DIR.',
    fallback: '',
    reloadable: true,
  }),
  BACKUP_FREQUENCY: text({
    help: 'When it takes one: a frequency as for snapshots, such as hourly, or manual for never.',
    fallback: 'daily@03',
  }),
  BACKUP_KEEP: integer(1, 1000, {
    help: 'How many scheduled backups are kept.',
    fallback: '7',
    reloadable: true,
  }),
  EVENT_RETENTION_DAYS: integer(1, 36_500, {
    help: 'Events older than this leave the journal.',
    fallback: '30',
    reloadable: true,
  }),
  EVENT_RETENTION_SIZE: size(65_536, {
    help: 'The oldest events leave the journal when it holds more than this.',
    fallback: '512M',
    reloadable: true,
  }),
};
