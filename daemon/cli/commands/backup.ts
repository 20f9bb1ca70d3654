import { statSync } from 'node:fs';
import { join } from 'node:path';
import { formatBytes } from '../../common/human.js';
import { type Command, UsageError } from '../command.js';
import { CONNECTION_FLAGS, withClient } from '../connection.js';
import { checkDestination, FORCE_FLAG, saveDownload, sendToStdout } from '../save.js';

function chooseFile(destination: string): string {
  if (destination === '-' || !statSync(destination, { throwIfNoEntry: false })?.isDirectory())
    return destination;
  const time = new Date().toISOString().replace(/[-:]|\.\d+/g, '');
  return join(destination, `deckhand-backup-${time}.gz`);
}

export const command: Command = {
  summary: 'Save the database and the state directory of a running daemon, for `deckhand restore`',
  details:
    'By default it saves a dated file in this folder. Name a file or a folder, or - for standard output.',
  args: '[file]',
  flags: { 'skip-job-logs': { help: "Leave out the jobs' output" }, force: FORCE_FLAG, ...CONNECTION_FLAGS },
  async run(invocation, destination = '.') {
    const { flags, out } = invocation;
    const file = chooseFile(destination);
    checkDestination(file, invocation);
    if (file === '-' && process.stdout.isTTY)
      throw new UsageError('A backup is not for a terminal: name a file');
    await withClient(invocation, async (client) => {
      const response = await client.request(
        'POST',
        `/api/backup${flags['skip-job-logs'] ? '?skip_job_logs=1' : ''}`,
      );
      if (file === '-') return sendToStdout(response);
      const { verifyBackup } = await import('../../platform/store/backup/read.js');
      const bytes = await saveDownload(response, file, { mode: 0o600, verify: verifyBackup });
      out.result({ file, bytes }, () =>
        out.line(`Saved and checked ${file} (${formatBytes(bytes)}). It holds secrets.`),
      );
    });
  },
};
