import type { DeckhandClient } from '../../clients/library/client.js';
import { followJob } from '../../clients/library/follow-job.js';
import type { Job } from '../../clients/library/messages.js';
import { errorMessage } from '../../common/errors.js';
import { joinWords } from '../../common/command-words.js';
import { type Command, textFlag, UsageError } from '../command.js';
import { CONNECTION_FLAGS, withClient } from '../connection.js';
import { outputWriter } from '../jobs.js';
import { linkNotes } from '../link-notes.js';
import type { Output } from '../output.js';

/** As with env(1) and timeout(1), so that a script can tell it from the job's own codes. */
const NO_JOB_CODE = 125;
const NOT_FOUND_CODE = 127;

/** The first Ctrl-C kills the job and waits for its end. A second one has the default effect. */
function killOnInterrupt(client: DeckhandClient, job: Job, out: Output): void {
  process.once('SIGINT', () => {
    out.note(`Killing job ${job.id}`);
    client.api('POST', `/api/jobs/${job.id}/kill`).catch((error: unknown) => out.note(errorMessage(error)));
  });
}

export const command: Command = {
  summary: "Run a command as a job, stream its output, and exit with the job's code",
  usage: ['run [--name NAME] [--detach] -- <program> [argument]...'],
  flags: {
    name: { value: 'NAME', help: 'Refuse to start while a job of this name is active' },
    detach: { short: 'd', help: "Print the job's id and leave it running" },
    ...CONNECTION_FLAGS,
  },
  failureCode: NO_JOB_CODE,
  async run(invocation) {
    const { args, flags, out } = invocation;
    if (args.length === 0) throw new UsageError('run needs a command, as in: deckhand run -- zpool status');
    return withClient(invocation, async (client) => {
      const request = { commands: [joinWords(args)], process_id: textFlag(invocation, 'name') };
      const started = await client.api<Job>('POST', '/api/jobs/', request);
      if (flags.detach) return out.result(started, () => out.line(started.id));

      killOnInterrupt(client, started, out);
      const job = await followJob(client, started.id, outputWriter(out), { onLink: linkNotes(out) });
      out.result({ job }, () => {
        if (job.outcome === 'killed' || job.outcome === 'interrupted')
          out.note(`Job ${job.id} was ${job.outcome}`);
        if (job.exit_code === NOT_FOUND_CODE && /\s/.test(args[0] ?? ''))
          out.note("Jobs have no shell: give each word by itself, or use sh -c '…'");
      });
      // A killed job may have caught the signal and left with 0.
      return job.outcome === 'succeeded' ? 0 : job.exit_code || NO_JOB_CODE;
    });
  },
};
