import type { Command } from '../command.js';
import { connected, CONNECTION_FLAGS } from '../connection.js';

export const command: Command = {
  summary: "List a host's PCI devices",
  flags: CONNECTION_FLAGS,
  run: connected(({ out }) => async (client) => {
    const devices = Object.values(await client.api('GET', '/api/devices/'));
    const rows = devices.map((each) => [
      each.name,
      each.address,
      [each.class, each.subclass].filter(Boolean).join(', '),
      each.vendor,
      each.device,
    ]);
    out.result(devices, () =>
      rows.length === 0
        ? out.line('This host has no PCI device')
        : out.table(['NAME', 'ADDRESS', 'CLASS', 'VENDOR', 'DEVICE'], rows),
    );
  }),
};
