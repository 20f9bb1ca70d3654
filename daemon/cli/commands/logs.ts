import { followJob } from '../../clients/library/follow-job.js';
import { type Command, UsageError } from '../command.js';
import { CONNECTION_FLAGS, withClient } from '../connection.js';
import { findJob, outputWriter } from '../jobs.js';
import { linkNotes } from '../link-notes.js';

export const command: Command = {
  summary: "Print a job's output",
  usage: ['logs [-f] <job>  By its id or name'],
  flags: { follow: { short: 'f', help: 'Go on until the job has finished' }, ...CONNECTION_FLAGS },
  async run(invocation) {
    const { args, flags, out } = invocation;
    const [word] = args;
    if (word === undefined || args.length > 1) throw new UsageError('logs takes one job, by its id or name');
    await withClient(invocation, async (client) => {
      const { id } = await findJob(client, word);
      const write = outputWriter(out);
      if (flags.follow) await followJob(client, id, write, { onLink: linkNotes(out) });
      else
        for await (const chunk of (await client.request('GET', `/api/jobs/${id}/log`)).body)
          await write(chunk);
    });
  },
};
