import type { Command } from '../command.js';
import { CONNECTION_FLAGS, withClient } from '../connection.js';
import { hostNames, hostSuffix } from '../hosts.js';
import { printStatus } from '../status/print.js';
import { readStatus } from '../status/read.js';

export const command: Command = {
  summary: 'Show the host, its pools, jobs, alerts and snapshot ages',
  details: 'Exits with 1 while the database is down.',
  flags: CONNECTION_FLAGS,
  async run(invocation) {
    const { out } = invocation;
    return withClient(invocation, async (client, target) => {
      const status = await readStatus(client, target);
      const hosts = out.isJson || status.store_error !== null ? undefined : await hostNames(client);
      out.result(status, () => printStatus(out, status, hosts, hostSuffix(client)));
      return status.store_error === null ? 0 : 1;
    });
  },
};
