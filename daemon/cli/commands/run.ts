import { joinWords } from '../../common/command-words.js';
import { type Command, textFlag } from '../command.js';
import { connected, CONNECTION_FLAGS } from '../connection.js';
import { OPTION_FLAGS, readOptions } from '../job-options.js';
import { attachToJob, NO_JOB_CODE } from '../jobs.js';

const NOT_FOUND_CODE = 127;

export const command: Command = {
  summary: "Run a command as a job, stream its output, and exit with the job's code",
  details: 'Ctrl-C kills the job. The exit code is 124 after a timeout, and 125 if the job gave none.',
  args: '<program...>',
  flags: {
    name: { value: 'NAME', help: 'Refuse to start while a job of this name is active' },
    detach: { short: 'd', help: "Print the job's id and leave it running" },
    ...OPTION_FLAGS,
    ...CONNECTION_FLAGS,
  },
  failureCode: NO_JOB_CODE,
  run: connected((invocation, ...words) => {
    const { flags, out } = invocation;
    const options = readOptions(invocation);
    const request = { commands: [joinWords(words)], process_id: textFlag(invocation, 'name'), ...options };
    return async (client) => {
      // A daemon from before options would pass over them, and run the job as root without a limit.
      if (Object.values(options).some((value) => value !== undefined)) {
        const document = JSON.stringify(await client.api('GET', '/api/openapi.json'));
        if (!document.includes('"retry_delay"'))
          throw new Error('That daemon is too old for the options of a job');
      }
      const started = await client.api('POST', '/api/jobs/', request);
      if (flags.detach) return out.result(started, () => out.line(started.id));
      const code = await attachToJob(client, started, out);
      if (code === NOT_FOUND_CODE && /\s/.test(words[0] ?? '') && !out.isJson)
        out.note("Jobs have no shell: give each word by itself, or use sh -c '…'");
      return code;
    };
  }),
};
