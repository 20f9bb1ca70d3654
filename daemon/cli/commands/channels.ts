import type { NotificationChannel } from '../../clients/library/api-types.js';
import { formatDuration } from '../../common/human.js';
import { SEVERITIES } from '../alerts.js';
import { channelId, listChannels, withoutUrl } from '../channels.js';
import { choiceFlag, type Command, type Flags, type Invocation, textFlag, UsageError } from '../command.js';
import { type ClientWork, connected, CONNECTION_FLAGS, FLEET_FLAGS } from '../connection.js';
import { paint } from '../output.js';
import { readPassword } from '../preserver/password.js';

const PATH = '/api/options/notify_channels/';
const THRESHOLDS = [...SEVERITIES, 'none'] as const;
const REMINDERS = new Map([
  ['hourly', 3600],
  ['daily', 86_400],
  ['weekly', 7 * 86_400],
  ['never', null],
]);

const FIELD_FLAGS: Flags = {
  'min-severity': {
    value: 'LEVEL',
    choices: THRESHOLDS,
    help: `The least severe built-in alert that it gets: ${THRESHOLDS.join(', ')}; WARNING for a new one`,
  },
  remind: {
    value: 'WHEN',
    choices: [...REMINDERS.keys()],
    help: 'How often to repeat an open PROBLEM: hourly, daily, weekly, never or a number of seconds; daily for a new one',
  },
};

function readRemind(invocation: Invocation): number | null | undefined {
  const text = textFlag(invocation, 'remind')?.toLowerCase();
  if (text === undefined || REMINDERS.has(text)) return REMINDERS.get(text ?? '');
  if (/^\d{1,9}$/.test(text)) return Number(text);
  throw new UsageError(`--remind must be one of ${[...REMINDERS.keys()].join(', ')}, or a number of seconds`);
}

function readFields(
  invocation: Invocation,
): Partial<Pick<NotificationChannel, 'min_severity' | 'remind_seconds'>> {
  const threshold = choiceFlag(invocation, 'min-severity', THRESHOLDS);
  return { min_severity: threshold === 'none' ? null : threshold, remind_seconds: readRemind(invocation) };
}

/** Not from an argument, which other users of the host could read. */
function readUrl(): Promise<string> {
  return readPassword('URL (not shown): ').catch(() => {
    throw new UsageError("Give the channel's URL on standard input");
  });
}

function list({ out }: Invocation): ClientWork {
  return async (client) => {
    const channels = await listChannels(client);
    const rows = channels.map(({ id, name, kind, min_severity, remind_seconds, waiting, last_error }) => [
      ...[id, name, kind, min_severity ?? 'none'],
      remind_seconds === null ? 'never' : `every ${formatDuration(remind_seconds)}`,
      waiting,
      paint('red', last_error ?? ''),
    ]);
    out.result(channels, () =>
      rows.length > 0
        ? out.table(['CHANNEL', 'NAME', 'KIND', 'FROM', 'REMINDS', 'WAITING', 'ERROR'], rows)
        : out.note('No channels, so alerts are sent to nobody'),
    );
  };
}

function add(invocation: Invocation, name: string): ClientWork {
  const { out } = invocation;
  if (name.includes('://'))
    throw new UsageError('Give the name as the argument, and the URL on standard input');
  const fields = readFields(invocation);
  return async (client) => {
    const channel = withoutUrl(await client.api('POST', PATH, { ...fields, name, url: await readUrl() }));
    out.result(channel, () =>
      out.line(`Added channel ${channel.id}. Try it: deckhand channels test ${channel.id}`),
    );
  };
}

function set(invocation: Invocation, word: string): ClientWork {
  const { out, flags } = invocation;
  const fields = { ...readFields(invocation), name: textFlag(invocation, 'name') };
  if (!flags['new-url'] && Object.values(fields).every((value) => value === undefined))
    throw new UsageError('Say what to change: --name, --new-url, --min-severity or --remind');
  return async (client) => {
    const id = await channelId(client, word);
    const url = flags['new-url'] ? await readUrl() : undefined;
    const channel = withoutUrl(await client.api('PATCH', `${PATH}${id}`, { ...fields, url }));
    out.result(channel, () => out.line(`Changed channel ${id}`));
  };
}

/** A subcommand that makes one request about one channel. */
function request(summary: string, method: 'POST' | 'DELETE', ending: string, done: string): Command {
  return {
    summary,
    args: '<channel>',
    run: connected(({ out }, word: string) => async (client) => {
      const id = await channelId(client, word);
      const path: string = `${PATH}${id}${ending}`;
      await client.api(method, path);
      out.result({ id }, () => out.line(done));
    }),
  };
}

export const command: Command = {
  summary: 'List, add and test the channels that alerts are sent to',
  details: 'A channel is named by its id or its name.',
  flags: FLEET_FLAGS,
  bare: 'list',
  subcommands: {
    list: { summary: 'List them, with the messages that wait and why', run: connected(list) },
    add: {
      summary: 'Add a webhook, Slack, ntfy or mail channel',
      details:
        'Its URL is a secret, so it is read from standard input: https://example.org/hook, https://ntfy.sh/topic, ' +
        'https://hooks.slack.com/services/... or smtp://user:password@host?from=...&to=...',
      args: '<name>',
      flags: FIELD_FLAGS,
      run: connected(add),
    },
    set: {
      summary: 'Change a channel',
      args: '<channel>',
      flags: {
        name: { value: 'TEXT', help: 'Its new name' },
        'new-url': { help: 'Read a new URL from standard input' },
        ...FIELD_FLAGS,
      },
      run: connected(set),
    },
    test: {
      ...request(
        'Send a test message, and wait for the receiver',
        'POST',
        '/test',
        'The receiver took the test message',
      ),
      flags: CONNECTION_FLAGS,
    },
    discard: request('Discard the messages that wait', 'DELETE', '/queue', 'Discarded the waiting messages'),
    remove: request('Delete a channel with its waiting messages', 'DELETE', '', 'Deleted the channel'),
  },
};
