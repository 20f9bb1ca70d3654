import type { Command } from '../../command.js';
import { connected } from '../../connection.js';
import { formatHere } from '../../time-flags.js';

export const command: Command = {
  summary: 'List the silences that are in force',
  run: connected(({ out }) => async (client) => {
    const silences = Object.values(await client.api('GET', '/api/alerts/silences/'));
    const machines = await client.api('GET', '/api/machines/');
    const rows = silences.map(({ id, key_pattern, machine_id, ends_at, created_by, comment }) => [
      id,
      key_pattern ?? '*',
      machine_id === null ? 'all' : (machines[machine_id]?.name ?? machine_id),
      formatHere(ends_at),
      created_by,
      comment,
    ]);
    out.result(silences, () =>
      rows.length > 0
        ? out.table(['SILENCE', 'PATTERN', 'HOST', 'UNTIL', 'BY', 'COMMENT'], rows)
        : out.note('No silences'),
    );
  }),
};
