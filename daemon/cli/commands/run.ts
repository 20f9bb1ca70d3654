import type { DeckhandClient } from '../../clients/library/client.js';
import { joinWords } from '../../common/command-words.js';
import { type Command, textFlag, UsageError } from '../command.js';
import { CONNECTION_FLAGS, withClient, withDirectClient } from '../connection.js';
import { hostFlags } from '../hosts.js';
import { OPTION_FLAGS, readOptions } from '../job-options.js';
import { attachToJob, NO_JOB_CODE } from '../jobs.js';

const NOT_FOUND_CODE = 127;

/** A daemon from before options would pass over them, and run the job as root without a limit. */
async function requireOptions(client: DeckhandClient): Promise<void> {
  const document = JSON.stringify(await client.api('GET', '/api/openapi.json'));
  if (!document.includes('"retry_delay"')) throw new Error('That daemon is too old for the options of a job');
}

export const command: Command = {
  summary: "Run a command as a job, stream its output, and exit with the job's code",
  details:
    'Ctrl-C kills the job. The exit code is 124 after a timeout, and 125 if the job gave none. ' +
    'With --all, or --host more than once, each line of output starts with its host, and the exit code is the highest of all.',
  args: '<program...>',
  flags: {
    name: { value: 'NAME', help: 'Refuse to start while a job of this name is active' },
    detach: { short: 'd', help: "Print the job's id and leave it running" },
    all: { help: 'Run it on every host of the fleet that is not archived, all at once' },
    ...OPTION_FLAGS,
    ...CONNECTION_FLAGS,
  },
  failureCode: NO_JOB_CODE,
  async run(invocation, ...words) {
    const { flags, out } = invocation;
    const [options, hosts] = [readOptions(invocation), hostFlags(invocation)];
    const request = { commands: [joinWords(words)], process_id: textFlag(invocation, 'name'), ...options };
    if (flags.all && hosts.length > 0) throw new UsageError('Give either --all or --host');
    if (flags.all || hosts.length > 1) {
      const { runOnHosts } = await import('../run-on-hosts.js');
      return withDirectClient(invocation, (client) =>
        runOnHosts(client, flags.all ? 'all' : hosts, request, invocation),
      );
    }
    return withClient(invocation, async (client) => {
      if (client.host === undefined && Object.values(options).some((value) => value !== undefined))
        await requireOptions(client);
      const started = await client.api('POST', '/api/jobs/', request);
      if (flags.detach) return out.result(started, () => out.line(started.id));
      const code = await attachToJob(client, started, out);
      if (code === NOT_FOUND_CODE && /\s/.test(words[0] ?? '') && !out.isJson)
        out.note("Jobs have no shell: give each word by itself, or use sh -c '…'");
      return code;
    });
  },
};
