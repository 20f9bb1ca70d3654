import { resolve } from 'node:path';
import type { CrontabImport } from '../../../clients/library/api-types.js';
import { decodeText } from '../../../common/decode-text.js';
import { choiceFlag, type Command, type Invocation, textFlag } from '../../command.js';
import { type ClientWork, connected } from '../../connection.js';
import { readInput } from '../../job-options.js';
import { type Output, paint } from '../../output.js';

const FORMATS = ['user', 'system'] as const;

/** What cron itself takes from the place of a file. */
function readPlace(file: string): { format?: 'system'; user?: string } {
  const path = resolve(file);
  if (/\/etc\/(crontab|cron\.d\/[^/]+)$/.test(path)) return { format: 'system' };
  return { user: /^\/var\/(?:spool\/cron(?:\/crontabs|\/tabs)?|cron\/tabs)\/([^/]+)$/.exec(path)?.[1] };
}

function print(
  out: Output,
  { dry_run: isDryRun, format, schedules, problems, notes }: CrontabImport,
  enabled: boolean,
): void {
  const rows = schedules.map(({ line, name, frequency, user, command, exists }) => [
    line,
    exists ? paint('dim', `${name} (exists)`) : name,
    frequency,
    user ?? '',
    command,
  ]);
  if (rows.length > 0) out.table(['LINE', 'NAME', 'FREQUENCY', 'USER', 'COMMAND'], rows);
  for (const { line, message } of notes)
    out.line(paint('yellow', line === null ? 'Note:' : `Line ${line}:`), message);
  for (const { line, message } of problems) out.line(paint('red', `Line ${line} is left out:`), message);

  const added = schedules.filter(({ exists }) => !exists).length;
  const count = `${added} ${enabled ? '' : 'paused '}schedule${added === 1 ? '' : 's'}`;
  out.line(`${isDryRun ? 'Would add' : 'Added'} ${count} from this ${format} crontab`);
  if (!isDryRun && added > 0)
    out.line(
      `Take these lines out of the crontab${enabled ? '' : ' before you resume them'}, or they run twice`,
    );
}

function importCrontab(invocation: Invocation, file: string): ClientWork {
  const { flags, out } = invocation;
  const [format, user] = [choiceFlag(invocation, 'format', FORMATS), textFlag(invocation, 'user')];
  const place = user === undefined && format !== 'system' ? readPlace(file) : {};
  const request = {
    crontab: decodeText(readInput(file)),
    format: format ?? place.format,
    user: user ?? place.user,
    enabled: !flags.paused,
  };
  return async (client) => {
    const result = await client.api(
      'POST',
      `/api/job_schedules/import?dry_run=${flags['dry-run'] === true}`,
      request,
    );
    out.result(result, () => print(out, result, request.enabled));
    return result.problems.length > 0 ? 1 : 0;
  };
}

export const command: Command = {
  summary: 'Make schedules of the lines of a crontab',
  details:
    'The file - is standard input. A line that was imported before is passed over. The exit code is 1 if a line is left out.',
  args: '<file>',
  flags: {
    'dry-run': { short: 'n', help: 'Only show what would be added, and what cannot be carried over' },
    user: {
      value: 'NAME',
      help: "Whose crontab it is, unless its path tells; otherwise the daemon's account",
    },
    format: {
      value: 'FORMAT',
      choices: FORMATS,
      help: 'system if each line names a user, or user; needed only where that is unclear',
    },
    paused: { help: 'Run nothing until each schedule is resumed' },
  },
  run: connected(importCrontab),
};
