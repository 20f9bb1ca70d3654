import { formatAge, formatBytes, formatDuration } from '../../common/human.js';
import type { Command } from '../command.js';
import { connected, CONNECTION_FLAGS } from '../connection.js';
import { paint } from '../output.js';

export const command: Command = {
  summary: 'List and take the backups that the daemon keeps of its own data',
  flags: CONNECTION_FLAGS,
  bare: 'list',
  subcommands: {
    list: {
      summary: 'List them, newest first',
      run: connected(({ out }) => async (client) => {
        const list = await client.api('GET', '/api/backups/');
        out.result(list, () => {
          const rows = list.backups.map(({ created_at, reason, size, path }) => [
            formatAge(created_at),
            reason,
            formatBytes(size),
            path,
          ]);
          if (rows.length === 0) out.line(`No backups in ${list.folder}`);
          else out.table(['TAKEN', 'REASON', 'SIZE', 'FILE'], rows);
          if (list.last_error !== null) out.line(paint('red', `The last try failed: ${list.last_error}`));
          if (list.next_run !== null)
            out.line(`The next is due in ${formatDuration(list.next_run - Date.now() / 1000)}.`);
        });
      }),
    },
    take: {
      summary: "Save one in the daemon's BACKUP_DIR now",
      run: connected(({ out }) => async (client) => {
        const backup = await client.api('POST', '/api/backups/');
        out.result(backup, () => out.line(`Saved ${backup.path} (${formatBytes(backup.size)})`));
      }),
    },
  },
};
