import { followJob } from '../../clients/library/follow-job.js';
import { choiceFlag, type Command, countFlag, textFlag } from '../command.js';
import { connected, CONNECTION_FLAGS } from '../connection.js';
import { attachToJob, printJobs } from '../jobs.js';
import { linkNotes } from '../link-notes.js';
import { printReboot, printSettings, printUpdates } from '../updates/print.js';

const SCOPES = ['all', 'packages', 'base'] as const;
const ANSWERS = ['yes', 'no'] as const;

function isYes(answer: (typeof ANSWERS)[number] | undefined): boolean | undefined {
  return answer && answer === 'yes';
}

export const command: Command = {
  summary: "Show and install the updates of a host's system and packages",
  flags: CONNECTION_FLAGS,
  bare: 'list',
  subcommands: {
    list: {
      summary: 'Show what the last check found, and whether a reboot is due',
      details: 'The exit code is 1 if that check failed.',
      run: connected(({ out }) => async (client) => {
        const updates = await client.api('GET', '/api/updates/');
        out.result(updates, () => printUpdates(out, updates));
        return updates.error === null ? 0 : 1;
      }),
    },
    check: {
      summary: 'Check for updates now, and install nothing',
      details: 'The exit code is 1 if the check fails.',
      run: connected(({ out }) => async (client) => {
        const { id } = await client.api('POST', '/api/updates/check');
        if (!out.isJson) out.note(`Checking, in job ${id}`);
        await followJob(client, id, () => undefined, { onLink: linkNotes(out) });
        const updates = await client.api('GET', '/api/updates/');
        out.result(updates, () => printUpdates(out, updates));
        return updates.error === null ? 0 : 1;
      }),
    },
    apply: {
      summary: 'Install the updates, and stream the output',
      details:
        'A root on ZFS is saved first, and nothing is installed if that fails. Ctrl-C kills the job. The host is never rebooted.',
      flags: {
        scope: { value: 'SCOPE', choices: SCOPES, help: "all (the default), packages, or FreeBSD's base" },
        snapshot: {
          value: 'yes|no',
          choices: ANSWERS,
          help: "Whether to save the root first, in place of the host's setting",
        },
        force: { help: 'Go on even if the Node or the PostgreSQL that the daemon runs on is removed' },
        detach: { short: 'd', help: "Print the job's id and leave it running" },
      },
      run: connected((invocation) => {
        const { flags, out } = invocation;
        const request = {
          scope: choiceFlag(invocation, 'scope', SCOPES),
          snapshot: isYes(choiceFlag(invocation, 'snapshot', ANSWERS)),
          force: flags.force === true,
        };
        return async (client) => {
          const job = await client.api('POST', '/api/updates/apply', request);
          if (flags.detach) return out.result(job, () => out.line(job.id));
          const code = await attachToJob(client, job, out);
          if (!out.isJson) printReboot(out, await client.api('GET', '/api/updates/'));
          return code;
        };
      }),
    },
    history: {
      summary: 'List the last updates, newest first',
      details: 'deckhand logs shows the output of one.',
      run: connected(({ out }) => async (client) => {
        const { jobs } = await client.api('GET', '/api/updates/history');
        const shown = jobs.map((job) => ({
          ...job,
          commands: [`update ${typeof job.metadata.scope === 'string' ? job.metadata.scope : ''}`],
        }));
        out.result({ jobs }, () => (jobs.length === 0 ? out.line('No updates yet') : printJobs(out, shown)));
      }),
    },
    settings: {
      summary: 'Show or change when the host checks, and what it saves before an update',
      flags: {
        check: {
          value: 'FREQUENCY',
          help: 'Check and alert on a schedule, such as daily@6; manual turns it off',
        },
        snapshot: {
          value: 'yes|no',
          choices: ANSWERS,
          help: 'Whether to save a root on ZFS before each update',
        },
        keep: { value: 'N', help: 'How many of those boot environments or snapshots stay' },
      },
      run: connected((invocation) => {
        const changes = {
          check_frequency: textFlag(invocation, 'check'),
          snapshot: isYes(choiceFlag(invocation, 'snapshot', ANSWERS)),
          keep: countFlag(invocation, 'keep'),
        };
        return async (client) => {
          const settings = Object.values(changes).every((value) => value === undefined)
            ? await client.api('GET', '/api/updates/settings')
            : await client.api('PATCH', '/api/updates/settings', changes);
          invocation.out.result(settings, () => printSettings(invocation.out, settings));
        };
      }),
    },
  },
};
