import type { Settings } from '../../platform/config/schema.js';
import type { BackupSummary } from '../../platform/store/backup/read.js';
import type { ChosenBackup } from '../../platform/store/backup/recovery/restore-database.js';
import { type Command, type Invocation, UsageError } from '../command.js';

function describe({ machine, created, rows, files }: BackupSummary, parts: 'all' | 'rows' | 'files'): string {
  const counts = { all: `${rows} rows and ${files} files`, rows: `${rows} rows`, files: `${files} files` };
  return `${counts[parts]} of ${machine}, from ${created}`;
}

function report(
  { out }: Invocation,
  { file, summary }: ChosenBackup,
  restored: boolean,
  lines: string[],
): void {
  const { machine, created, version, rows, files } = summary;
  out.result({ file, machine, created, version, rows, files, restored }, () =>
    lines.forEach((line) => out.line(line)),
  );
}

async function restoreAll(invocation: Invocation, file: string): Promise<void> {
  const { restoreBackup } = await import('../../platform/store/backup/restore.js');
  const { settings } = invocation.loadSettings();
  const filesOnly = invocation.flags['files-only'] === true;
  const summary = await restoreBackup(file, settings, filesOnly);
  const what = describe(summary, filesOnly ? 'files' : 'all');
  report(invocation, { file, summary }, true, [`Restored ${what}, into ${settings.STATE_DIR}`]);
}

async function choose(
  { out }: Invocation,
  settings: Settings,
  file: string | undefined,
): Promise<ChosenBackup> {
  const { requireLoadable } = await import('../../platform/store/backup/load.js');
  if (file !== undefined) return { file, summary: await requireLoadable(file) };
  const { chooseLatest } = await import('../../platform/store/backup/recovery/restore-database.js');
  return chooseLatest(settings, (text) => out.note(text));
}

async function restoreDatabaseOnly(invocation: Invocation, file: string | undefined): Promise<void> {
  const { restoreDatabase } = await import('../../platform/store/backup/recovery/restore-database.js');
  const { describeLoss } = await import('../../platform/store/backup/recovery/advice.js');
  const { settings } = invocation.loadSettings();
  const backup = await choose(invocation, settings, file);
  const created = new Date(backup.summary.created);
  const loss = `${backup.file} ${describeLoss(settings.STATE_DIR, { path: backup.file, created })}.`;
  if (invocation.flags.check)
    return report(invocation, backup, false, [
      `The backup is whole: ${describe(backup.summary, 'all')}`,
      loss,
    ]);

  const { auditHostCommand } = await import('../../features/audit/host-command.js');
  const change = {
    action: 'deckhand restore',
    summary: 'Restore the database from a backup',
    object: backup.file,
  };
  const isInPlace = await restoreDatabase(backup, settings, {
    force: invocation.flags.force === true,
    record: (store) => auditHostCommand(store, settings, change, () => Promise.resolve()),
  });
  report(invocation, backup, true, [
    `Restored ${describe(backup.summary, 'rows')}.`,
    loss,
    ...(settings.DATABASE_URL === ''
      ? [`The database that it replaces is kept in ${settings.STATE_DIR}.`]
      : []),
    ...(isInPlace ? [] : ['Restart the daemon to finish.']),
  ]);
}

export const command: Command = {
  summary: "Bring back a backup of the daemon's own data",
  details:
    'A file is restored into an empty state directory. --latest and --database-only replace only the database ' +
    'of this one, as when it is damaged or its PostgreSQL is gone. They keep the old database, and a daemon ' +
    'that is running restarts by itself.',
  args: '[file]',
  settings: ['STATE_DIR', 'DATABASE_URL', 'POSTGRES_BIN_DIR', 'BACKUP_DIR'],
  flags: {
    latest: { help: 'Replace the database with the newest backup that the daemon has kept' },
    'database-only': { help: 'Replace the database with that of the file, and keep the other files' },
    'files-only': { help: "Restore a host's keys and identity, and keep the database at DATABASE_URL" },
    check: { help: 'Read the whole backup and change nothing' },
    force: { help: 'Replace a database that is running and shows no damage' },
  },
  async run(invocation, file?: string) {
    const { latest, check, force, 'database-only': databaseOnly, 'files-only': filesOnly } = invocation.flags;
    if ((file === undefined) !== (latest === true))
      throw new UsageError('restore takes one backup file, or --latest');
    const isDatabaseOnly = file === undefined || databaseOnly === true;
    if (isDatabaseOnly && filesOnly)
      throw new UsageError('--files-only does not go with --latest or --database-only');
    if (force && !isDatabaseOnly) throw new UsageError('--force needs --latest or --database-only');
    process.umask(0o077);
    if (isDatabaseOnly) return restoreDatabaseOnly(invocation, file);
    if (!check) return restoreAll(invocation, file);
    const { verifyBackup } = await import('../../platform/store/backup/read.js');
    const summary = await verifyBackup(file);
    report(invocation, { file, summary }, false, [`The backup is whole: ${describe(summary, 'all')}`]);
  },
};
