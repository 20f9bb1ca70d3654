import type { DeckhandClient } from '../../clients/library/client.js';
import type { Alert } from '../../clients/library/messages.js';
import { isCoveredBy } from '../../common/silences.js';
import { idOf, listAlerts, printAlerts, SEVERITIES } from '../alerts.js';
import { choiceFlag, type Command, countFlag, type Invocation } from '../command.js';
import { type ClientWork, connected, CONNECTION_FLAGS } from '../connection.js';
import { formatHere } from '../time-flags.js';

function list({ out }: Invocation): ClientWork {
  return async (client) => {
    const alerts = await listAlerts(client);
    out.result(alerts, () => (alerts.length > 0 ? printAlerts(out, alerts) : out.note('No alerts')));
  };
}

function show({ out }: Invocation, word: string): ClientWork {
  const id = idOf(word, 'an alert');
  return async (client) => {
    const alert = await client.api('GET', `/api/alerts/${id}`);
    const { htmlToText } = await import('../../features/alerts/html.js');
    const details = htmlToText(alert.details).split('\n');
    out.result(alert, () => {
      printAlerts(out, [alert]);
      if (alert.details !== '') for (const line of ['', ...details]) out.line(line);
      out.line();
      out.line('Key:', alert.key);
    });
  };
}

function dismiss({ out }: Invocation, ...words: string[]): ClientWork {
  const ids = words.map((word) => idOf(word, 'an alert'));
  return async (client) => {
    for (const id of ids) await client.api('DELETE', `/api/alerts/${id}`);
    out.result({ dismissed: ids }, () => out.line(`Dismissed ${ids.join(', ')}`));
  };
}

function clear({ out }: Invocation): ClientWork {
  return async (client) => {
    await client.api('POST', '/api/alerts/clear');
    out.result({ cleared: true }, () => out.line('Dismissed all alerts'));
  };
}

function act({ out }: Invocation, word: string, name: string): ClientWork {
  const [id, action] = [idOf(word, 'an alert'), `__${name.replace(/^__/, '')}`];
  return async (client) => {
    await client.api('POST', `/api/alerts/${id}/action/${encodeURIComponent(action)}`);
    out.result({ id, action }, () => out.line(`Ran ${name}`));
  };
}

/** Why no message about a new custom alert is on its way, if none is. */
async function whyUnsent(client: DeckhandClient, alert: Alert, notify?: number): Promise<string | undefined> {
  if (notify !== undefined) {
    const silences = Object.values(await client.api('GET', '/api/alerts/silences/'));
    const [longest] = silences
      .filter((silence) => isCoveredBy(silence, alert))
      .sort((a, b) => b.ends_at - a.ends_at);
    return (
      longest &&
      `Nobody will be notified before ${formatHere(longest.ends_at)}, when silence ${longest.id} ends`
    );
  }
  const channels = Object.values(await client.api('GET', '/api/options/notify_channels/'));
  const choices = channels.map(({ id, name }) => `--notify ${id} (${name})`).join(' or ');
  return channels.length === 0
    ? 'Nobody will be notified: add a channel with "deckhand channels add", and name it with --notify'
    : `Nobody will be notified: your own alerts go only to the channel that you name, with ${choices}`;
}

function raise(invocation: Invocation, key: string, message: string): ClientWork {
  const { out } = invocation;
  const severity = choiceFlag(invocation, 'severity', SEVERITIES);
  const ttl = countFlag(invocation, 'ttl');
  const notify = countFlag(invocation, 'notify');
  return async (client) => {
    const path = notify === undefined ? '/api/alerts/' : (`/api/alerts/?notify=${notify}` as const);
    const alert = await client.api('PUT', path, { key, message, severity, ttl });
    out.result(alert, () => out.line(`Raised alert ${alert.id}`));
    // The alert is raised, whatever becomes of this remark.
    const reason = await whyUnsent(client, alert, notify).catch(() => undefined);
    if (reason !== undefined) out.note(reason);
  };
}

export const command: Command = {
  summary: 'List, dismiss, silence, act on and raise alerts',
  flags: CONNECTION_FLAGS,
  bare: 'list',
  implied: { name: 'show', when: /^\d+$/ },
  subcommands: {
    list: { summary: 'List them, the most severe first', run: connected(list) },
    show: { summary: 'Show one with its details', args: '<id>', run: connected(show) },
    dismiss: { summary: 'Take alerts off the list', args: '<id...>', run: connected(dismiss) },
    clear: { summary: 'Dismiss them all', run: connected(clear) },
    act: {
      summary: 'Press one of its buttons, such as retry_job',
      args: '<id> <action>',
      run: connected(act),
    },
    raise: {
      summary: 'Raise your own, in place of any with that key',
      details: 'Without --notify it is listed and logged, but sent to nobody.',
      args: '<key> <message>',
      flags: {
        severity: {
          value: 'LEVEL',
          choices: SEVERITIES,
          help: `One of ${SEVERITIES.join(', ')}; INFO unless given`,
        },
        ttl: { value: 'SECONDS', help: 'It expires after this long' },
        notify: { value: 'CHANNEL', help: 'The id of a notification channel to send it to' },
      },
      run: connected(raise),
    },
  },
};
