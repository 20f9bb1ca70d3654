import type { ActivityEntry } from '../../clients/library/api-types.js';
import type { DeckhandClient } from '../../clients/library/client.js';
import { ACTIVITY_KINDS } from '../../features/audit/timeline/types.js';
import { type Command, countFlag, type Invocation, listFlag, textFlag, UsageError } from '../command.js';
import { connected, CONNECTION_FLAGS } from '../connection.js';
import { hostCell, hostHeader, hostNames, type HostNames, namedMachine } from '../hosts.js';
import { type Cell, type Output, paint } from '../output.js';
import { formatHere, timeFlag } from '../time-flags.js';

const DEFAULT_LIMIT = 1000;
const MAX_PAGE_SIZE = 1000;
const DAY_SECONDS = 86_400;

interface Timeline {
  /** Oldest first. */
  readonly entries: ActivityEntry[];
  readonly kinds: readonly string[];
  readonly hasMore: boolean;
}

function queryOf(invocation: Invocation): Record<string, string> {
  const kinds = listFlag(invocation, 'kind')?.map((kind) => kind.toLowerCase().replace(/s$/, ''));
  if (kinds?.length === 0 || kinds?.some((kind) => !ACTIVITY_KINDS.some((known) => known === kind)))
    throw new UsageError(`--kind must be some of ${ACTIVITY_KINDS.join(', ')}`);
  const until = timeFlag(invocation, 'until', 'ago');
  const since =
    timeFlag(invocation, 'since', 'ago') ?? Math.max(0, Math.floor(until ?? Date.now() / 1000) - DAY_SECONDS);
  if (until !== undefined && until <= since) throw new UsageError('--until must be later than --since');
  const values = {
    since,
    until,
    kind: kinds?.join(','),
    username: textFlag(invocation, 'by'),
    search: textFlag(invocation, 'search'),
    problems: invocation.flags.problems,
  };
  return Object.fromEntries(
    Object.entries(values).flatMap(([name, value]) => (value === undefined ? [] : [[name, String(value)]])),
  );
}

async function readTimeline(
  client: DeckhandClient,
  query: Record<string, string>,
  limit: number,
): Promise<Timeline> {
  const entries: ActivityEntry[] = [];
  const parameters = new URLSearchParams(query);
  for (;;) {
    parameters.set('limit', String(Math.min(limit - entries.length, MAX_PAGE_SIZE)));
    const page = await client.api('GET', `/api/activity/?${parameters.toString()}`);
    entries.push(...page.entries);
    if (page.next === null || entries.length === limit)
      return { entries: entries.reverse(), kinds: page.kinds, hasMore: page.next !== null };
    parameters.set('before', page.next);
  }
}

function printTimeline(out: Output, entries: readonly ActivityEntry[], hosts: HostNames | undefined): void {
  const rows = entries.map(
    ({ time, kind, machine_id: id, username, origin, text, detail, is_problem }): Cell[] => {
      const what = [text, detail && `[${detail}]`, origin && `from ${origin}`].filter(Boolean).join('  ');
      return [
        formatHere(time),
        ...hostCell(hosts, id),
        kind,
        username ?? '',
        is_problem ? paint('red', what) : what,
      ];
    },
  );
  out.table(['TIME', ...hostHeader(hosts), 'KIND', 'USER', 'WHAT'], rows);
}

export const command: Command = {
  summary: 'Show what happened, in one timeline: changes, alerts, jobs, snapshots and logins',
  details:
    "It shows the last 24 hours, oldest first, in this terminal's time zone. Only admins see changes and logins. " +
    'For the output of a job, use logs.',
  flags: {
    since: { value: 'TIME', help: 'A span such as 12h or 7d, or a time such as "2030-01-31 18:00"' },
    until: { value: 'TIME', help: 'In the same forms; now unless given' },
    kind: {
      value: 'KINDS',
      list: true,
      choices: ACTIVITY_KINDS,
      help: `Some of ${ACTIVITY_KINDS.join(', ')}`,
    },
    by: { value: 'USER', help: 'Only what this user did' },
    search: { value: 'TEXT', help: 'Part of a name, an address, a value or a message' },
    problems: { help: 'Only refusals, failures, and alerts of WARNING or above' },
    limit: { value: 'N', short: 'n', help: `Only the newest N entries; ${DEFAULT_LIMIT} unless given` },
    ...CONNECTION_FLAGS,
  },
  run: connected((invocation) => {
    const { out } = invocation;
    const [query, limit] = [queryOf(invocation), countFlag(invocation, 'limit')];
    return async (client) => {
      const machineId = await namedMachine(client);
      const filter = { ...query, ...(machineId && { machine_id: String(machineId) }) };
      const { entries, kinds, hasMore } = await readTimeline(client.direct, filter, limit ?? DEFAULT_LIMIT);
      const hosts = out.isJson ? undefined : await hostNames(client);
      out.result(entries, () =>
        entries.length > 0
          ? printTimeline(out, entries, hosts)
          : out.note(`Nothing since ${formatHere(Number(query.since))}`),
      );
      if (hasMore && limit === undefined)
        out.note(
          `These are the newest ${DEFAULT_LIMIT} entries. For more, give --limit, or narrow them with --kind`,
        );
      if (query.kind === undefined && !kinds.includes('change'))
        out.note('Only admins see changes and logins');
    };
  }),
};
