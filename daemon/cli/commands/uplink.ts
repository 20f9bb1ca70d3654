import type { UplinkRecord } from '../../servers/uplink/records.js';
import type { UplinkStatus } from '../../servers/uplink/uplink.js';
import type { DeckhandClient } from '../../clients/library/client.js';
import { allowClient, listClients, revokeClient } from '../client-keys.js';
import { type Command, textFlag } from '../command.js';
import { connected, CONNECTION_FLAGS } from '../connection.js';
import { type Output, paint } from '../output.js';

const STATE_COLORS = { up: 'green', connecting: 'yellow', down: 'red' } as const;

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
    return [name, url, paint(STATE_COLORS[state], state), since.replace(/\.\d+/, ''), clients, error];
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

async function show(client: DeckhandClient, out: Output, field: 'bridge_key' | 'pin'): Promise<void> {
  const reply = await client.call<Record<typeof field, string>>('sysadm/uplink', { action: 'key' });
  out.result(reply, () => {
    for (const line of reply[field].trim().split('\n')) out.line(line);
  });
}

export const command: Command = {
  summary: 'Connect this server to bridges, and say which clients may come through them',
  flags: CONNECTION_FLAGS,
  bare: 'list',
  subcommands: {
    list: {
      summary: 'Show each link and its state',
      run: connected(
        ({ out }) =>
          (client) =>
            list(client, out),
      ),
    },
    add: {
      summary: 'Dial a bridge from now on',
      details: 'Without a pin, the one that the bridge shows now is kept.',
      args: '<name> <address> [pin]',
      run: connected(
        ({ out, args }) =>
          (client) =>
            add(client, out, args),
      ),
    },
    remove: {
      summary: 'Stop dialing a bridge',
      args: '<name>',
      run: connected(
        ({ out }, name: string) =>
          (client) =>
            remove(client, out, name),
      ),
    },
    key: {
      summary: 'Print the public key that a bridge must allow',
      run: connected(
        ({ out }) =>
          (client) =>
            show(client, out, 'bridge_key'),
      ),
    },
    pin: {
      summary: 'Print the pin by which clients know this server through a bridge',
      run: connected(
        ({ out }) =>
          (client) =>
            show(client, out, 'pin'),
      ),
    },
    allow: {
      summary: "Register a client's public key",
      details: 'The file - is standard input.',
      args: '<name> <file>',
      flags: { user: { value: 'USER', help: 'Whom the key logs in as, if not yourself' } },
      run: connected(
        (invocation, name: string, file: string) => (client) =>
          allowClient(client, invocation.out, { name, file, user: textFlag(invocation, 'user') }),
      ),
    },
    clients: {
      summary: 'Show the registered keys',
      run: connected(
        ({ out }) =>
          (client) =>
            listClients(client, out),
      ),
    },
    revoke: {
      summary: 'Take a key back by its name or checksum, and cut off whoever uses it',
      args: '<name>',
      run: connected(
        ({ out }, name: string) =>
          (client) =>
            revokeClient(client, out, name),
      ),
    },
  },
};
