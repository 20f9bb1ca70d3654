import type { NetworkInterface } from '../../clients/library/api-types.js';
import type { Command } from '../command.js';
import { connected, CONNECTION_FLAGS } from '../connection.js';
import { type Cell, paint } from '../output.js';

function linkOf({ is_up, has_carrier }: NetworkInterface): Cell {
  if (!is_up) return 'down';
  return has_carrier === false ? paint('yellow', 'no carrier') : paint('green', 'up');
}

/** A row for each address. */
function rowsOf(each: NetworkInterface): Cell[][] {
  const [first = '-', ...others] = each.addresses.map(({ address, prefix }) => `${address}/${prefix}`);
  const notes = [each.settings.dhcp && 'DHCP', each.wireless?.ssid, each.description]
    .filter(Boolean)
    .join(', ');
  return [
    [each.name, linkOf(each), first, each.gateways.join(' ') || '-', each.mac || '-', each.mtu, notes],
    ...others.map((address) => ['', '', address]),
  ];
}

export const command: Command = {
  summary: "List a host's network interfaces and their addresses",
  flags: CONNECTION_FLAGS,
  run: connected(({ out }) => async (client) => {
    const interfaces = Object.values(await client.api('GET', '/api/network/'));
    out.result(interfaces, () =>
      out.table(['NAME', 'LINK', 'ADDRESS', 'GATEWAY', 'MAC', 'MTU', 'NOTES'], interfaces.flatMap(rowsOf)),
    );
  }),
};
