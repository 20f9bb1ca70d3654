import { isCoveredBy } from '../../../common/silences.js';
import { HOST_FLAG, listAlerts } from '../../alerts.js';
import { type Command, textFlag, UsageError } from '../../command.js';
import { connected } from '../../connection.js';
import { namedMachine } from '../../hosts.js';
import { formatHere, timeFlag } from '../../time-flags.js';

export const command: Command = {
  summary: 'Hold back the notifications of some alerts for a time',
  details:
    "The pattern is a key or a kind of alert, with * for any text, such as PoolHealthAlert or '*?pool=tank'. " +
    'The alerts stay on the list, and those still open are sent when the silence ends.',
  args: '[pattern]',
  flags: {
    until: { value: 'TIME', help: 'When it ends: a span such as 2h, or a time such as "2030-01-31 18:00"' },
    host: HOST_FLAG,
    comment: { value: 'TEXT', help: 'Why, for the other admins' },
  },
  run: connected((invocation, pattern?: string) => {
    const { out } = invocation;
    const [host, ends_at] = [textFlag(invocation, 'host'), timeFlag(invocation, 'until', 'ahead')];
    if (pattern === undefined && host === undefined)
      throw new UsageError("Give a pattern or --host. The pattern '*' is for all alerts");
    if (ends_at === undefined) throw new UsageError('A silence needs an end, such as --until 2h');
    return async (client) => {
      const silence = await client.direct.api('POST', '/api/alerts/silences/', {
        key_pattern: pattern,
        machine_id: await namedMachine(client),
        comment: textFlag(invocation, 'comment'),
        ends_at,
      });
      const covered = (await listAlerts(client)).filter((alert) => isCoveredBy(silence, alert));
      out.result(silence, () =>
        out.line(
          `Silence ${silence.id} lasts until ${formatHere(silence.ends_at)}. Open alerts that it covers: ${covered.length}`,
        ),
      );
    };
  }),
};
