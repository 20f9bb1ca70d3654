import { formatDuration } from '../../../common/human.js';
import { HOST_FLAG, paintSeverity } from '../../alerts.js';
import { type Command, countFlag } from '../../command.js';
import { connected } from '../../connection.js';
import { hostCell, hostHeader, hostNames, namedMachine } from '../../hosts.js';
import { formatHere } from '../../time-flags.js';

export const command: Command = {
  summary: 'List the alerts that have ended, the latest first',
  details: 'The pattern is a key or a kind of alert, with * for any text.',
  args: '[pattern]',
  flags: { host: HOST_FLAG, limit: { value: 'COUNT', help: 'How many, up to 500; 100 unless given' } },
  run: connected((invocation, key?: string) => {
    const { out } = invocation;
    const limit = countFlag(invocation, 'limit');
    return async (client) => {
      const machine_id = await namedMachine(client);
      const given = Object.entries({ key, machine_id, limit }).filter(([, value]) => value !== undefined);
      const query = new URLSearchParams(
        given.map(([name, value]): [string, string] => [name, String(value)]),
      );
      const entries = await client.direct.api('GET', `/api/alerts/history?${query.toString()}`);
      const hosts = out.isJson ? undefined : await hostNames(client);
      const rows = entries.map((entry) => [
        entry.alert_id,
        ...hostCell(hosts, entry.machine_id),
        paintSeverity(entry.severity),
        formatHere(entry.raised_at),
        formatDuration(entry.ended_at - entry.raised_at),
        entry.outcome !== 'cleared' && entry.cleared_at !== null
          ? `${entry.outcome}, then cleared`
          : entry.outcome,
        entry.times_seen > 1 ? `${entry.message} (seen ${entry.times_seen} times)` : entry.message,
      ]);
      out.result(entries, () =>
        rows.length > 0
          ? out.table(
              ['ALERT', ...hostHeader(hosts), 'SEVERITY', 'RAISED', 'LASTED', 'OUTCOME', 'MESSAGE'],
              rows,
            )
          : out.note('No such alert has ended'),
      );
    };
  }),
};
