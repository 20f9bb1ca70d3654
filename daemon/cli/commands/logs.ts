import { followJob } from '../../clients/library/follow-job.js';
import type { Command } from '../command.js';
import { connected, CONNECTION_FLAGS } from '../connection.js';
import { findJob, outputWriter } from '../jobs.js';
import { linkNotes } from '../link-notes.js';

export const command: Command = {
  summary: "Print a job's output, by its id or name",
  args: '<job>',
  flags: { follow: { short: 'f', help: 'Go on until the job has finished' }, ...CONNECTION_FLAGS },
  run: connected(({ flags, out }, word: string) => async (client) => {
    const { id } = await findJob(client, word);
    const write = outputWriter(out);
    if (flags.follow) await followJob(client, id, write, { onLink: linkNotes(out) });
    else
      for await (const chunk of (await client.direct.request('GET', `/api/jobs/${id}/log`)).body)
        await write(chunk);
  }),
};
