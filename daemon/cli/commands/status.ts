import { type Command, UsageError } from '../command.js';
import { CONNECTION_FLAGS, withClient } from '../connection.js';
import { printStatus } from '../status/print.js';
import { readStatus } from '../status/read.js';

export const command: Command = {
  summary: 'Show the host, its pools, jobs, alerts and snapshot ages',
  usage: ['status'],
  flags: CONNECTION_FLAGS,
  async run(invocation) {
    const { args, out } = invocation;
    if (args.length > 0) throw new UsageError('status takes only flags');
    const status = await withClient(invocation, readStatus);
    out.result(status, () => printStatus(out, status));
    return status.store_error === null ? 0 : 1;
  },
};
