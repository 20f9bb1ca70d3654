import { HOST_FLAG } from '../../alerts.js';
import type { Command } from '../../command.js';
import { connected } from '../../connection.js';
import { hostLabel, namedMachine } from '../../hosts.js';
import { formatHere } from '../../time-flags.js';

export const command: Command = {
  summary: 'List the silences that are in force',
  flags: { host: { ...HOST_FLAG, help: 'Only those that cover this machine, by its name or id' } },
  run: connected(({ out }) => async (client) => {
    const named = await namedMachine(client);
    const silences = Object.values(await client.direct.api('GET', '/api/alerts/silences/')).filter(
      ({ machine_id: id }) => named === undefined || id === null || id === named,
    );
    const machines = await client.direct.api('GET', '/api/machines/');
    const rows = silences.map(({ id, key_pattern, machine_id, ends_at, created_by, comment }) => [
      id,
      key_pattern ?? '*',
      machine_id === null ? 'all' : hostLabel(machines, machine_id),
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
