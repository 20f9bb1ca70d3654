import type { JobSchedule } from '../../clients/library/api-types.js';
import type { DeckhandClient } from '../../clients/library/client.js';
import { joinWords } from '../../common/command-words.js';
import { MISSED_RULES, OVERLAP_RULES } from '../../features/jobs/schedules/types.js';
import { findOnHost } from '../by-name.js';
import { choiceFlag, type Flags, type Invocation, listFlag, textFlag, UsageError } from '../command.js';
import type { ClientWork } from '../connection.js';
import { OPTION_FLAGS, type OptionFields, readOptions } from '../job-options.js';
import { printSchedule } from './print.js';

export const SCHEDULE_FLAGS: Flags = {
  overlap: {
    value: 'RULE',
    choices: OVERLAP_RULES,
    help: 'While the last run is still going: skip, unless given, or queue',
  },
  missed: { value: 'RULE', choices: MISSED_RULES, help: 'After downtime: run_once, unless given, or skip' },
  ...OPTION_FLAGS,
};

export async function findSchedule(client: DeckhandClient, word: string): Promise<JobSchedule> {
  const schedules = await client.direct.api('GET', '/api/job_schedules/');
  return findOnHost(client, schedules, word, 'schedule');
}

function readFields(invocation: Invocation): OptionFields & Partial<Pick<JobSchedule, 'overlap' | 'missed'>> {
  return {
    overlap: choiceFlag(invocation, 'overlap', OVERLAP_RULES),
    missed: choiceFlag(invocation, 'missed', MISSED_RULES),
    ...readOptions(invocation),
  };
}

export function addSchedule(
  invocation: Invocation,
  name: string,
  frequency: string,
  ...words: string[]
): ClientWork {
  const fields = {
    name,
    frequency,
    commands: [joinWords(words)],
    enabled: !invocation.flags.paused,
    ...readFields(invocation),
  };
  return async (client) =>
    printSchedule(client, invocation.out, await client.api('PUT', '/api/job_schedules/', fields));
}

/** `--unset timeout,env.NAME` as the fields of a PATCH. */
function readUnset(invocation: Invocation): {
  options: Record<string, null>;
  variables: Record<string, null>;
} {
  const options: Record<string, null> = {};
  const variables: Record<string, null> = {};
  for (const word of listFlag(invocation, 'unset') ?? []) {
    if (word.startsWith('env.')) variables[word.slice('env.'.length)] = null;
    else if (!Object.hasOwn(OPTION_FLAGS, word))
      throw new UsageError(`--unset takes env.NAME, or any of ${Object.keys(OPTION_FLAGS).join(', ')}`);
    else if (invocation.flags[word] !== undefined)
      throw new UsageError(`--${word} and --unset ${word} contradict each other`);
    else options[word.replace('-', '_')] = null;
  }
  return { options, variables };
}

export function editSchedule(invocation: Invocation, word: string, ...words: string[]): ClientWork {
  const [fields, { options, variables }] = [readFields(invocation), readUnset(invocation)];
  const env = { ...fields.env, ...variables };
  const patch = {
    name: textFlag(invocation, 'name'),
    frequency: textFlag(invocation, 'frequency'),
    commands: words.length > 0 ? [joinWords(words)] : undefined,
    ...fields,
    ...(Object.keys(env).length > 0 && { env }),
    ...options,
  };
  if (Object.values(patch).every((value) => value === undefined))
    throw new UsageError('Give a flag or a new command');
  return async (client) => {
    const { id } = await findSchedule(client, word);
    await printSchedule(client, invocation.out, await client.api('PATCH', `/api/job_schedules/${id}`, patch));
  };
}

export function setEnabled(enabled: boolean): (invocation: Invocation, word: string) => ClientWork {
  return ({ out }, word) =>
    async (client) => {
      const { id } = await findSchedule(client, word);
      const schedule = await client.api('PATCH', `/api/job_schedules/${id}`, { enabled });
      const goesOn = !enabled && schedule.state === 'running' ? '; its running job goes on' : '';
      out.result(schedule, () => out.line(`${enabled ? 'Resumed' : 'Paused'} ${schedule.name}${goesOn}`));
    };
}
