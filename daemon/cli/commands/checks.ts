import type { Check } from '../../clients/library/api-types.js';
import type { DeckhandClient } from '../../clients/library/client.js';
import { formatAge, formatDuration } from '../../common/human.js';
import { formatSeconds } from '../../common/seconds.js';
import { findOnHost } from '../by-name.js';
import { type Command, type Flags, type Invocation, textFlag, UsageError } from '../command.js';
import { type ClientWork, connected, CONNECTION_FLAGS } from '../connection.js';
import { hostCell, hostHeader, hostNames, ofNamedMachine } from '../hosts.js';
import { secondsFlag } from '../job-options.js';
import { type Cell, type Output, paint } from '../output.js';
import { formatAhead } from '../schedules/print.js';

const COLORS = { new: 'dim', up: 'green', late: 'red', failed: 'red', paused: 'yellow' } as const;

const TIMING_FLAGS: Flags = {
  period: { value: 'TIME', help: 'From one ping to the next, such as 5m or 1d' },
  frequency: { value: 'FREQUENCY', help: "In place of a period: such as daily@02:30 or '0 6 * * 1-5'" },
  grace: {
    value: 'TIME',
    help: 'How late a ping may be, and how long work may take after /start; 5m unless given',
  },
};

function readTiming(invocation: Invocation): { period?: number; frequency?: string; grace?: number } {
  return {
    period: secondsFlag(invocation, 'period'),
    frequency: textFlag(invocation, 'frequency'),
    grace: secondsFlag(invocation, 'grace'),
  };
}

function expected({ period, frequency }: Check): string {
  return frequency ?? `every ${formatSeconds(period ?? 0)}`;
}

function stateOf({ state }: Check): Cell {
  return paint(COLORS[state], state);
}

function printCheck(out: Output, check: Check): void {
  const rows = Object.entries({
    Check: check.id,
    Name: check.name,
    State: stateOf(check),
    Expected: expected(check),
    Grace: formatSeconds(check.grace),
    Late: check.late_at && formatAhead(check.late_at),
    Started: check.started_at && formatAge(check.started_at),
    'Last ping': formatAge(check.last_ping),
    'Last success': formatAge(check.last_success),
    Took: check.last_duration && formatDuration(check.last_duration),
    'Exit code': check.last_exit_code,
    'Ping URL': check.ping_url,
  }).flatMap(([label, value]): Cell[][] => (value === null ? [] : [[label, value]]));
  const output = check.last_output.trimEnd().split(/\r?\n/).slice(-10).filter(Boolean);
  out.result(check, () =>
    out.table([], [...rows, ...output.map((line, index) => [index === 0 ? 'Output' : '', line])]),
  );
}

function list({ out }: Invocation): ClientWork {
  return async (client) => {
    const checks = await ofNamedMachine(client, await client.direct.api('GET', '/api/checks/'));
    const hosts = out.isJson ? undefined : await hostNames(client);
    const rows = checks.map((check) => [
      check.id,
      ...hostCell(hosts, check.machine_id),
      check.name,
      stateOf(check),
      expected(check),
      formatAge(check.last_ping),
      formatAhead(check.late_at),
    ]);
    const header = ['ID', ...hostHeader(hosts), 'NAME', 'STATE', 'EXPECTED', 'LAST PING', 'LATE'];
    out.result(checks, () => (rows.length > 0 ? out.table(header, rows) : out.note('No checks')));
  };
}

async function findCheck(client: DeckhandClient, word: string): Promise<Check> {
  const checks = await client.direct.api('GET', '/api/checks/');
  return findOnHost(client, checks, word, 'check');
}

/** Prints what `act` makes of the check. */
function withCheck(
  out: Output,
  word: string,
  act: (client: DeckhandClient, check: Check) => Promise<Check>,
): ClientWork {
  return async (client) => printCheck(out, await act(client, await findCheck(client, word)));
}

function patch(
  out: Output,
  word: string,
  fields: Partial<Pick<Check, 'name' | 'period' | 'frequency' | 'grace' | 'enabled'>>,
): ClientWork {
  if (Object.values(fields).every((value) => value === undefined))
    throw new UsageError('Give a flag that says what to change');
  return withCheck(out, word, (client, { id }) => client.api('PATCH', `/api/checks/${id}`, fields));
}

function add(invocation: Invocation, name: string): ClientWork {
  const timing = readTiming(invocation);
  if ((timing.period === undefined) === (timing.frequency === undefined))
    throw new UsageError('Give either --period or --frequency');
  return async (client) =>
    printCheck(invocation.out, await client.api('PUT', '/api/checks/', { name, ...timing }));
}

export const command: Command = {
  summary: 'Watch work that runs elsewhere and checks in by a URL',
  details: 'A check is given by its name or its id. In a fleet, a name is one of this host or of --host.',
  flags: CONNECTION_FLAGS,
  bare: 'list',
  subcommands: {
    list: { summary: 'List the checks and their states', run: connected(list) },
    show: {
      summary: 'Show a check, with its ping URL',
      args: '<check>',
      run: connected(({ out }, word: string) =>
        withCheck(out, word, (client, { id }) => client.api('GET', `/api/checks/${id}`)),
      ),
    },
    add: {
      summary: 'Add a check, and print its ping URL',
      args: '<name>',
      flags: TIMING_FLAGS,
      run: connected(add),
    },
    edit: {
      summary: 'Change what the flags name',
      args: '<check>',
      flags: { name: { value: 'NAME', help: 'A new name' }, ...TIMING_FLAGS },
      run: connected((invocation, word: string) =>
        patch(invocation.out, word, { name: textFlag(invocation, 'name'), ...readTiming(invocation) }),
      ),
    },
    pause: {
      summary: 'Raise no alert until it is resumed',
      args: '<check>',
      run: connected(({ out }, word: string) => patch(out, word, { enabled: false })),
    },
    resume: {
      summary: 'Expect pings again, counting from now',
      args: '<check>',
      run: connected(({ out }, word: string) => patch(out, word, { enabled: true })),
    },
    'new-url': {
      summary: 'Replace the ping URL; the old one stops working',
      args: '<check>',
      run: connected(({ out }, word: string) =>
        withCheck(out, word, (client, { id }) => client.api('POST', `/api/checks/${id}/new_url`)),
      ),
    },
    remove: {
      summary: 'Delete a check and its alert',
      args: '<check>',
      run: connected(({ out }, word: string) => async (client) => {
        const { id, name } = await findCheck(client, word);
        await client.api('DELETE', `/api/checks/${id}`);
        out.result({ removed: id }, () => out.line(`Removed ${name}`));
      }),
    },
  },
};
