// The flags of `deckhand replicate` that describe a task or an ssh account, and the API fields that they give.
import { createInterface } from 'node:readline';
import type { BodyOf } from '../../clients/library/operations.js';
import { escapeControls } from '../../common/escape.js';
import { quote } from '../../common/phrase.js';
import { countFlag, type Flags, type Invocation, textFlag, UsageError } from '../command.js';
import { parseRate, parseRetention, SELECTION_FLAGS, selectionOf } from '../preserver/arguments.js';
import { readPassword } from '../preserver/password.js';

type TaskFields = BodyOf<'PATCH', `/api/replication_tasks/${number}`>;

const SPAN_UNITS = { s: 1, min: 60, h: 3600, d: 86_400, w: 7 * 86_400 };

export const SSH_FLAGS: Flags = {
  'ssh-port': { value: 'PORT', help: '22 unless given' },
  fingerprint: { value: 'SHA256:…', help: "The other host's key; without it, the first one seen is pinned" },
  password: { help: "Ask for the account's password, to install the daemon's key with it" },
  jump: { value: 'USER@HOST[:PORT]', help: 'Reach the other host through this one, or none' },
  'jump-fingerprint': { value: 'SHA256:…', help: "The jump host's key" },
  'jump-password': { help: "Ask for the jump account's password, before that of --password" },
};

export const KEEP_FLAG: Flags = {
  keep: {
    value: 'RULES',
    list: true,
    help: 'On the target: all (the default), source, or counts such as daily=30',
  },
};

export const LIMIT_FLAG: Flags = { limit: { value: 'RATE', help: 'Bytes a second, such as 10M, or none' } };

export const TASK_FLAGS: Flags = {
  frequency: {
    value: 'WHEN',
    help: 'sync (after each snapshot; the default), daily@02, cron, manual or none',
  },
  ...KEEP_FLAG,
  ...LIMIT_FLAG,
  recursive: { short: 'r', help: 'Also the datasets below (the default)' },
  ...SELECTION_FLAGS,
  parallel: { value: 'COUNT', help: 'Datasets to send side by side, up to 8; 4 unless given' },
  removable: { help: 'The disk or host may be away: that is no failure, and it is served when it appears' },
  'not-removable': { help: 'A disk or host that is away is a failure (the default)' },
  'max-lag': { value: 'SPAN', help: 'Alert when a snapshot waits longer, such as 6h or 14d; auto or none' },
  'max-age': { value: 'SPAN', help: "Alert when the copy's newest snapshot is older, such as 26h; or none" },
  verify: { value: 'WHEN', help: 'Verify the copy, such as monthly@01@04; or none' },
  ...SSH_FLAGS,
};

function spanOf(
  invocation: Invocation,
  name: string,
  words: Record<string, number | null>,
): number | null | undefined {
  const text = textFlag(invocation, name)?.trim().toLowerCase();
  if (text === undefined || Object.hasOwn(words, text)) return text === undefined ? undefined : words[text];
  const [, count, unit] = /^([1-9]\d{0,8}) ?(s|min|h|d|w)$/.exec(text) ?? [];
  if (count !== undefined) return Number(count) * SPAN_UNITS[unit as keyof typeof SPAN_UNITS];
  throw new UsageError(
    `--${name} takes a span such as 30min, 12h, 7d or 2w, or ${Object.keys(words).join(' or ')}`,
  );
}

function jumpOf(text: string | undefined): TaskFields {
  if (text === undefined) return {};
  if (text === 'none') return { jump_host: null, jump_user: null, jump_port: null };
  const [, user, bracketed, plain, port] =
    /^([^@:]+)@(?:\[([^\]]+)\]|([^:]+))(?::(\d{1,5}))?$/.exec(text) ?? [];
  if (user === undefined)
    throw new UsageError(
      `--jump takes user@host or user@host:port, not ${quote(text.replace(/:.*@/s, '@'))}`,
    );
  return {
    jump_user: user,
    jump_host: bracketed ?? plain,
    jump_port: port === undefined ? null : Number(port),
  };
}

export function sshFieldsOf(invocation: Invocation): TaskFields {
  return {
    port: countFlag(invocation, 'ssh-port'),
    fingerprint: textFlag(invocation, 'fingerprint'),
    ...jumpOf(textFlag(invocation, 'jump')),
    jump_fingerprint: textFlag(invocation, 'jump-fingerprint'),
  };
}

export function retentionOf(invocation: Invocation): TaskFields['target_retention'] {
  const keep = textFlag(invocation, 'keep');
  return keep === undefined || keep === 'all' || keep === 'source' ? keep : parseRetention(keep);
}

export function limitOf(invocation: Invocation): number | null | undefined {
  const limit = textFlag(invocation, 'limit');
  return limit === undefined ? undefined : parseRate(limit);
}

/** Only what the flags name, so that a change leaves the rest as it is. */
export function taskFieldsOf(invocation: Invocation): TaskFields {
  const [frequency, verify] = ['frequency', 'verify'].map((name) => textFlag(invocation, name));
  const { removable, 'not-removable': fixed } = invocation.flags;
  if (removable && fixed) throw new UsageError('--removable and --not-removable contradict each other');
  return {
    ...selectionOf(invocation),
    ...(frequency === 'none' ? { enabled: false } : frequency !== undefined && { enabled: true, frequency }),
    target_retention: retentionOf(invocation),
    bandwidth_limit: limitOf(invocation),
    parallel: countFlag(invocation, 'parallel'),
    removable: fixed ? false : removable ? true : undefined,
    max_lag: spanOf(invocation, 'max-lag', { auto: null, none: 0 }),
    max_age: spanOf(invocation, 'max-age', { none: null }),
    verify_frequency: verify === 'none' ? null : verify,
    ...sshFieldsOf(invocation),
  };
}

interface Account {
  readonly host?: string | null;
  readonly user?: string | null;
  readonly jump_host?: string | null;
  readonly jump_user?: string | null;
}

export function checkSshFlags({ flags }: Invocation, { host, jump_host: jump }: Account): void {
  const given = Object.keys(SSH_FLAGS).filter((name) => flags[name] !== undefined);
  if (!host && given[0] !== undefined)
    throw new UsageError(`--${given[0]} needs a target of the form user@host:dataset`);
  const stray = jump ? undefined : given.find((name) => name.startsWith('jump-'));
  if (stray !== undefined) throw new UsageError(`--${stray} needs --jump`);
}

/** A terminal is asked for each. Otherwise they are the first lines of standard input. */
export async function passwordsOf(
  { flags }: Invocation,
  account: Account,
): Promise<Pick<TaskFields, 'password' | 'jump_password'>> {
  if (flags.password && flags['jump-password'] && !process.stdin.isTTY) {
    const lines: string[] = [];
    for await (const line of createInterface({ input: process.stdin })) if (lines.push(line) === 2) break;
    if (lines.length < 2) throw new Error('Two passwords were expected, one to a line');
    return { jump_password: lines[0], password: lines[1] };
  }
  const ask = async (flag: string, name: string): Promise<string | undefined> =>
    flags[flag] ? readPassword(`Password of ${escapeControls(name)}: `) : undefined;
  return {
    jump_password: await ask('jump-password', `${account.jump_user}@${account.jump_host}`),
    password: await ask('password', `${account.user}@${account.host}`),
  };
}
