import type { Command } from '../command.js';
import { CONNECTION_FLAGS, withClient } from '../connection.js';
import { printStatus } from '../status/print.js';
import { readStatus } from '../status/read.js';

export const command: Command = {
  summary: 'Show the host, its pools, jobs, alerts and snapshot ages',
  details: 'Exits with 1 while the database is down.',
  flags: CONNECTION_FLAGS,
  async run(invocation) {
    const { out } = invocation;
    const status = await withClient(invocation, readStatus);
    out.result(status, () => printStatus(out, status));
    return status.store_error === null ? 0 : 1;
  },
};
