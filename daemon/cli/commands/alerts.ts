import type { DeckhandClient } from '../../clients/library/client.js';
import { hasStatus } from '../../clients/library/errors.js';
import type { Alert } from '../../clients/library/messages.js';
import { isCoveredBy } from '../../common/silences.js';
import { HOST_FLAG, idOf, listAlerts, printAlerts, SEVERITIES } from '../alerts.js';
import { channelId } from '../channels.js';
import { choiceFlag, type Command, countFlag, type Invocation, textFlag } from '../command.js';
import { type ClientWork, connected, FLEET_FLAGS } from '../connection.js';
import { hostNames, namedMachine, ofNamedMachine } from '../hosts.js';
import { formatHere } from '../time-flags.js';

function list({ out }: Invocation): ClientWork {
  return async (client) => {
    const machineId = await namedMachine(client);
    const alerts = (await listAlerts(client)).filter(
      ({ machine_id: id }) => machineId === undefined || id === machineId,
    );
    const hosts = out.isJson ? undefined : await hostNames(client);
    out.result(alerts, () => (alerts.length > 0 ? printAlerts(out, alerts, hosts) : out.note('No alerts')));
  };
}

function show({ out }: Invocation, word: string): ClientWork {
  const id = idOf(word, 'an alert');
  return async (client) => {
    const alert = await client.api('GET', `/api/alerts/${id}`);
    const { htmlToText } = await import('../../features/alerts/html.js');
    const details = htmlToText(alert.details).split('\n');
    const hosts = out.isJson ? undefined : await hostNames(client);
    out.result(alert, () => {
      printAlerts(out, [alert], hosts);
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
    const { direct, host } = client;
    if (host === undefined) await client.api('POST', '/api/alerts/clear');
    else {
      for (const { id } of await ofNamedMachine(client, await direct.api('GET', '/api/alerts/'))) {
        // It may have cleared meanwhile.
        await direct.api('DELETE', `/api/alerts/${id}`).catch((error: unknown) => {
          if (!hasStatus(error, 404)) throw error;
        });
      }
    }
    out.result({ cleared: true }, () =>
      out.line(`Dismissed all alerts${host === undefined ? '' : ` of ${host}`}`),
    );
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
  const channel = textFlag(invocation, 'notify');
  return async (onHost) => {
    const client = onHost.direct;
    const notify = channel === undefined ? undefined : await channelId(client, channel);
    const path = notify === undefined ? '/api/alerts/' : (`/api/alerts/?notify=${notify}` as const);
    const alert = await client.api('PUT', path, {
      key,
      message,
      severity,
      ttl,
      machine_id: await namedMachine(onHost),
    });
    out.result(alert, () => out.line(`Raised alert ${alert.id}`));
    // The alert is raised, whatever becomes of this remark.
    const reason = await whyUnsent(client, alert, notify).catch(() => undefined);
    if (reason !== undefined) out.note(reason);
  };
}

export const command: Command = {
  summary: 'List, dismiss, silence, act on and raise alerts',
  flags: FLEET_FLAGS,
  bare: 'list',
  implied: { name: 'show', when: /^\d+$/ },
  subcommands: {
    list: { summary: 'List them, the most severe first', flags: { host: HOST_FLAG }, run: connected(list) },
    show: { summary: 'Show one with its details', args: '<id>', run: connected(show) },
    dismiss: { summary: 'Take alerts off the list', args: '<id...>', run: connected(dismiss) },
    clear: { summary: 'Dismiss them all', flags: { host: HOST_FLAG }, run: connected(clear) },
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
        notify: { value: 'CHANNEL', help: 'A notification channel to send it to, by its name or id' },
        host: { ...HOST_FLAG, help: 'The machine that it is about, by its name or id' },
      },
      run: connected(raise),
    },
  },
};
