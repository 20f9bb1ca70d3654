import type { DeckhandClient } from '../../clients/library/client.js';
import type { Alert } from '../../clients/library/messages.js';
import { listAlerts, printAlerts, SEVERITIES } from '../alerts.js';
import { choiceFlag, type Command, countFlag, type Invocation, UsageError } from '../command.js';
import { CONNECTION_FLAGS, withClient } from '../connection.js';
import type { Output } from '../output.js';

type Work = (client: DeckhandClient) => Promise<void>;

const isId = (word: string): boolean => /^\d+$/.test(word);

async function list(client: DeckhandClient, out: Output): Promise<void> {
  const alerts = await listAlerts(client);
  out.result(alerts, () => (alerts.length > 0 ? printAlerts(out, alerts) : out.note('No alerts')));
}

async function show(client: DeckhandClient, id: string, out: Output): Promise<void> {
  const alert = await client.api<Alert>('GET', `/api/alerts/${id}`);
  const { htmlToText } = await import('../../features/alerts/html.js');
  const details = htmlToText(alert.details).split('\n');
  out.result(alert, () => {
    printAlerts(out, [alert]);
    if (alert.details !== '') for (const line of ['', ...details]) out.line(line);
  });
}

async function dismiss(client: DeckhandClient, ids: readonly string[], out: Output): Promise<void> {
  for (const id of ids) await client.api('DELETE', `/api/alerts/${id}`);
  out.result({ dismissed: ids.map(Number) }, () => out.line(`Dismissed ${ids.join(', ')}`));
}

async function clear(client: DeckhandClient, out: Output): Promise<void> {
  await client.api('POST', '/api/alerts/clear');
  out.result({ cleared: true }, () => out.line('Dismissed all alerts'));
}

async function act(client: DeckhandClient, id: string, name: string, out: Output): Promise<void> {
  const action = `__${name.replace(/^__/, '')}`;
  await client.api('POST', `/api/alerts/${id}/action/${encodeURIComponent(action)}`);
  out.result({ id: Number(id), action }, () => out.line(`Ran ${name}`));
}

function raise(key: string, message: string, invocation: Invocation): Work {
  const { out } = invocation;
  const severity = choiceFlag(invocation, 'severity', SEVERITIES);
  const ttl = countFlag(invocation, 'ttl');
  const notify = countFlag(invocation, 'notify');
  return async (client) => {
    const path = `/api/alerts/${notify === undefined ? '' : `?notify=${notify}`}`;
    const alert = await client.api<Alert>('PUT', path, { key, message, severity, ttl });
    out.result(alert, () => out.line(`Raised alert ${alert.id}`));
  };
}

function chooseWork(invocation: Invocation): Work {
  const { args, out } = invocation;
  const [action = 'list', ...words] = args;
  const [first = '', second = ''] = words;
  if (action === 'list' && words.length === 0) return (client) => list(client, out);
  if (isId(action) && words.length === 0) return (client) => show(client, action, out);
  if (action === 'dismiss' && words.length > 0 && words.every(isId))
    return (client) => dismiss(client, words, out);
  if (action === 'clear' && words.length === 0) return (client) => clear(client, out);
  if (action === 'act' && words.length === 2 && isId(first))
    return (client) => act(client, first, second, out);
  if (action === 'raise' && words.length === 2) return raise(first, second, invocation);
  throw new UsageError(
    'alerts takes <id>, dismiss <id>..., clear, act <id> <action> or raise <key> <message>',
  );
}

export const command: Command = {
  summary: 'List, dismiss, act on and raise alerts',
  usage: [
    'alerts  List them, the most severe first',
    'alerts <id>  Show one with its details',
    'alerts dismiss <id>...',
    'alerts clear  Dismiss them all',
    'alerts act <id> <action>  Press one of its buttons, such as retry_job',
    'alerts raise <key> <message>  Raise your own, in place of any with that key',
  ],
  flags: {
    severity: { value: 'LEVEL', help: `For raise: ${SEVERITIES.join(', ')}` },
    ttl: { value: 'SECONDS', help: 'For raise: it expires after this long' },
    notify: { value: 'CHANNEL', help: 'For raise: the id of a notification channel to send it to' },
    ...CONNECTION_FLAGS,
  },
  run: (invocation) => withClient(invocation, chooseWork(invocation)),
};
