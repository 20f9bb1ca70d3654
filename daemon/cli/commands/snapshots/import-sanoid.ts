import { readFileSync } from 'node:fs';
import { decodeConfig } from '../../../platform/config/file.js';
import type { Command } from '../../command.js';
import { connected } from '../../connection.js';
import { hostSuffix } from '../../hosts.js';

export const command: Command = {
  summary: 'Turn a sanoid.conf into snapshot schedules',
  details: 'It names what it cannot carry over, and touches no existing snapshot or schedule.',
  args: '<file>',
  flags: { 'dry-run': { help: 'Only show the schedules' } },
  run: connected(({ out, flags }, file: string) => {
    const request = { text: decodeConfig(readFileSync(file)), dry_run: flags['dry-run'] === true };
    return async (client) => {
      const made = await client.api('POST', '/api/snapshot_schedules/import_sanoid', request);
      const rows = made.schedules.map(({ dataset, frequency, retention, recursive, exclude, ...options }) => [
        dataset,
        frequency,
        Object.entries(retention)
          .map((rule) => rule.join('='))
          .join(),
        recursive ? ['yes', ...(exclude.length > 0 ? [exclude.join(', ')] : [])].join(', without ') : 'no',
        [options.before_command && 'before', options.after_command && 'after'].filter(Boolean).join(', '),
      ]);
      out.result(made, () => {
        if (rows.length > 0) out.table(['DATASET', 'FREQUENCY', 'KEEP', 'CHILDREN', 'COMMANDS'], rows);
        for (const { line, reason } of made.notes) out.line(`Line ${line}: ${reason}`);
        out.line(`Schedules ${request.dry_run ? 'that would be made' : 'made'}: ${rows.length}`);
        if (!request.dry_run && rows.length > 0)
          out.note(
            `Switch sanoid's timer or cron job off. To have its snapshots pruned: deckhand snapshots adopt <dataset> 'autosnap_*'${hostSuffix(client)}`,
          );
      });
    };
  }),
};
