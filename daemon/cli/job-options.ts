import { isUtf8 } from 'node:buffer';
import { readFileSync } from 'node:fs';
import type { Job } from '../clients/library/api-types.js';
import { errorMessage } from '../common/errors.js';
import { formatSeconds, parseSeconds } from '../common/seconds.js';
import { countFlag, type Flags, type Invocation, textFlag, UsageError } from './command.js';
import type { Cell } from './output.js';

export const OPTION_FLAGS: Flags = {
  user: { value: 'NAME', help: 'Run as this account, with its groups and home' },
  cwd: { value: 'DIR', help: "Start in this folder of the daemon's host, not in /" },
  env: {
    value: 'NAME[=VALUE]',
    list: true,
    help: 'Set a variable. A bare NAME takes your value, which keeps a secret out of ps',
  },
  stdin: { value: 'FILE', help: "Give this file's text as standard input; - for your own" },
  timeout: { value: 'TIME', help: 'End the job after this long, such as 90, 30m or 2h' },
  nice: { value: 'N', help: 'The priority, from -20 to 19, which is the lowest' },
  queue: { value: 'NAME', help: 'Wait for the earlier jobs of this queue' },
  retries: { value: 'N', help: 'Run a failed command again, up to N times in all' },
  'retry-delay': {
    value: 'TIME',
    help: 'The wait before the first retry, which then doubles; 2s unless given',
  },
};

export interface OptionFields {
  user?: string;
  cwd?: string;
  env?: Record<string, string>;
  stdin?: string;
  timeout?: number;
  nice?: number;
  queue?: string;
  retries?: number;
  retry_delay?: number;
}

export function secondsFlag(invocation: Invocation, name: string): number | undefined {
  const text = textFlag(invocation, name);
  const seconds = text === undefined ? undefined : parseSeconds(text);
  if (text !== undefined && seconds === undefined)
    throw new UsageError(`--${name} must be seconds, or a time such as 30m, 1h30m or 2d`);
  return seconds;
}

/** `-` is standard input. */
export function readInput(file: string): Buffer {
  try {
    return readFileSync(file === '-' ? 0 : file);
  } catch (cause) {
    throw new Error(`Cannot read ${file}: ${errorMessage(cause)}`, { cause });
  }
}

function readStdin(file: string): string {
  const bytes = readInput(file);
  if (!isUtf8(bytes) || bytes.includes(0)) throw new UsageError('--stdin must be text in UTF-8');
  return bytes.toString();
}

function readVariable(text: string): [string, string] {
  const at = text.indexOf('=');
  const value = at < 0 ? process.env[text] : text.slice(at + 1);
  if (value === undefined)
    throw new UsageError(`--env ${text} has no value, and no such variable is set here`);
  return [at < 0 ? text : text.slice(0, at), value];
}

/** Those that were not given are undefined. */
export function readOptions(invocation: Invocation): OptionFields {
  const [nice, stdin, env] = [
    textFlag(invocation, 'nice'),
    textFlag(invocation, 'stdin'),
    invocation.lists.env,
  ];
  if (nice !== undefined && !/^[+-]?\d+$/.test(nice)) throw new UsageError('--nice must be a whole number');
  return {
    user: textFlag(invocation, 'user'),
    cwd: textFlag(invocation, 'cwd'),
    env: env?.length ? Object.fromEntries(env.map(readVariable)) : undefined,
    stdin: stdin === undefined ? undefined : readStdin(stdin),
    timeout: secondsFlag(invocation, 'timeout'),
    nice: nice === undefined ? undefined : Number(nice),
    queue: textFlag(invocation, 'queue'),
    retries: countFlag(invocation, 'retries', 0),
    retry_delay: secondsFlag(invocation, 'retry-delay'),
  };
}

type Shown = Pick<Job, Exclude<keyof OptionFields, 'env' | 'stdin'> | 'env_names' | 'has_stdin'>;

/** A row for each option that is set. A daemon from before options sends none. */
export function optionRows(job: Partial<Shown>): Cell[][] {
  const rows = Object.entries({
    'Runs as': job.user,
    Folder: job.cwd,
    Variables: job.env_names?.join(', '),
    Input: job.has_stdin && 'given',
    Timeout: job.timeout && formatSeconds(job.timeout),
    Nice: job.nice?.toString(),
    Queue: job.queue,
    Retries: job.retries && `${job.retries}, the first after ${formatSeconds(job.retry_delay ?? 0)}`,
  });
  return rows.flatMap(([label, value]) => (value ? [[label, value]] : []));
}
