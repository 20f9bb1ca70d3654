import { errorMessage } from '../../common/errors.js';
import type { Command } from '../command.js';
import { CONNECTION_FLAGS, withClient } from '../connection.js';
import { findJob } from '../jobs.js';

export const command: Command = {
  summary: 'End running jobs and cancel queued ones, by their ids or names',
  args: '<job...>',
  flags: CONNECTION_FLAGS,
  async run(invocation) {
    const { args, out } = invocation;
    return withClient(invocation, async (client) => {
      const killed: number[] = [];
      const failed: { job: string; error: string }[] = [];
      for (const word of args) {
        try {
          const { id, state } = await findJob(client, word, 'change');
          if (state === 'finished') throw new Error('It has finished already');
          killed.push((await client.direct.api('POST', `/api/jobs/${id}/kill`)).id);
        } catch (error) {
          failed.push({ job: word, error: errorMessage(error) });
        }
      }
      out.result({ killed, failed }, () => {
        for (const id of killed) out.line(`Killed job ${id}`);
        for (const { job, error } of failed) out.note(`deckhand: ${job}: ${error}`);
      });
      return failed.length > 0 ? 1 : 0;
    });
  },
};
