import { type Command, UsageError } from '../command.js';

export const command: Command = {
  summary: 'Bring a backup back into an empty state directory',
  usage: [
    'restore <file> [--state-dir DIR]  Restore it',
    'restore <file> --check  Only tell whether it is whole',
  ],
  flags: {
    check: { help: 'Read the whole file and change nothing' },
    'files-only': { help: "Restore a host's keys and identity, and keep the database at DATABASE_URL" },
  },
  async run({ args, flags, out, loadSettings }) {
    const [file] = args;
    if (file === undefined || args.length > 1) throw new UsageError('restore takes one backup file');
    const [{ verifyBackup }, { restoreBackup }] = await Promise.all([
      import('../../platform/store/backup/read.js'),
      import('../../platform/store/backup/restore.js'),
    ]);
    const settings = flags.check ? undefined : loadSettings().settings;
    const filesOnly = flags['files-only'] === true;
    process.umask(0o077);
    const { machine, created, version, rows, files } = await (settings
      ? restoreBackup(file, settings, filesOnly)
      : verifyBackup(file));
    out.result({ machine, created, version, rows, files, restored: settings !== undefined }, () => {
      const what = `${filesOnly ? '' : `${rows} rows and `}${files} files of ${machine}, from ${created}`;
      out.line(settings ? `Restored ${what}, into ${settings.STATE_DIR}` : `The backup is whole: ${what}`);
    });
  },
};
