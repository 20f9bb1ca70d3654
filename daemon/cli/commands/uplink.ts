import type { UplinkRecord } from '../../servers/uplink/records.js';
import type { UplinkStatus } from '../../servers/uplink/uplink.js';
import type { DeckhandClient } from '../../clients/library/client.js';
import { allowClient, listClients, revokeClient } from '../client-keys.js';
import { type Command, type Invocation, textFlag, UsageError } from '../command.js';
import { CONNECTION_FLAGS, withClient } from '../connection.js';
import { type Output, paint } from '../output.js';

const STATE_COLOURS = { up: 'green', connecting: 'yellow', down: 'red' } as const;

type Work = (client: DeckhandClient) => Promise<void>;
type Listed = UplinkRecord & Omit<UplinkStatus, 'since'> & { readonly since: string };

async function add(client: DeckhandClient, out: Output, [name, url, pin]: readonly string[]): Promise<void> {
  const reply = await client.call<{ added: UplinkRecord }>('sysadm/uplink', {
    action: 'add',
    name,
    url,
    pin,
  });
  const { added } = reply;
  out.result(reply, () => out.line(`Added ${added.name}: ${added.url}, pinned to ${added.pin}`));
  if (pin === undefined) out.note('Check that `deckhand bridge pin` shows this pin on the bridge.');
}

async function list(client: DeckhandClient, out: Output): Promise<void> {
  const reply = await client.call<{ uplinks: Listed[] }>('sysadm/uplink', { action: 'list' });
  const rows = reply.uplinks.map(({ name, url, state, since, clients, error = '' }) => {
    return [name, url, paint(STATE_COLOURS[state], state), since.replace(/\.\d+/, ''), clients, error];
  });
  out.result(reply, () => {
    if (rows.length === 0) out.note('This daemon dials no bridge');
    else out.table(['NAME', 'BRIDGE', 'STATE', 'SINCE', 'CLIENTS', 'PROBLEM'], rows);
  });
}

async function remove(client: DeckhandClient, out: Output, name: string): Promise<void> {
  const reply = await client.call('sysadm/uplink', { action: 'remove', name });
  out.result(reply, () => out.line(`Removed ${name}`));
}

async function show(client: DeckhandClient, out: Output, part: 'bridge_key' | 'pin'): Promise<void> {
  const reply = await client.call<Record<typeof part, string>>('sysadm/uplink', { action: 'key' });
  out.result(reply, () => {
    for (const line of reply[part].trim().split('\n')) out.line(line);
  });
}

/** Checks the words before the daemon is looked for. */
function chooseWork(invocation: Invocation): Work {
  const { out } = invocation;
  const [verb = 'list', ...words] = invocation.args;
  const [name = '', file = ''] = words;
  const form = `${verb} ${words.length}`;
  const user = textFlag(invocation, 'user');
  if (user !== undefined && verb !== 'allow') throw new UsageError('--user belongs to uplink allow');
  if (form === 'add 2' || form === 'add 3') return (client) => add(client, out, words);
  if (form === 'list 0') return (client) => list(client, out);
  if (form === 'remove 1') return (client) => remove(client, out, name);
  if (form === 'key 0') return (client) => show(client, out, 'bridge_key');
  if (form === 'pin 0') return (client) => show(client, out, 'pin');
  if (form === 'allow 2') return (client) => allowClient(client, out, { name, file, user });
  if (form === 'clients 0') return (client) => listClients(client, out);
  if (form === 'revoke 1') return (client) => revokeClient(client, out, name);
  throw new UsageError(
    'Expected add <name> <address> [pin], list, remove <name>, key, pin, ' +
      'allow <name> <file>, clients or revoke <name>',
  );
}

export const command: Command = {
  summary: 'Connect this server to bridges, and say which clients may come through them',
  usage: [
    'uplink add <name> <address> [pin]  Dial a bridge from now on; without a pin, the one it shows now is kept',
    'uplink list  Show each link and its state',
    'uplink remove <name>  Stop dialling a bridge',
    'uplink key  Print the public key that a bridge must allow',
    'uplink pin  Print the pin by which clients know this server through a bridge',
    "uplink allow <name> <public key file> [--user USER]  Register a client's key; - reads standard input",
    'uplink clients  Show the registered keys',
    'uplink revoke <name or checksum>  Take a key back, and cut off whoever uses it',
  ],
  flags: {
    user: { value: 'USER', help: 'Whom the key logs in as, if not yourself' },
    ...CONNECTION_FLAGS,
  },
  run: (invocation) => withClient(invocation, chooseWork(invocation)),
};
