import type { LoadedSettings, SettingSources } from '../platform/config/load.js';
import type { Output } from './output.js';

export interface Flag {
  /** What its value is called in the help. Without one, the flag is a switch. */
  readonly value?: string;
  readonly short?: string;
  readonly help: string;
}

export interface Invocation {
  /** The words after the command's name. */
  readonly args: readonly string[];
  /** By their long names. Every command takes `--json`, `--config` and a flag for each setting. */
  readonly flags: Readonly<Record<string, string | boolean | undefined>>;
  readonly out: Output;
  /** Reads the config file, the variables and the flags. */
  readonly loadSettings: (sources?: Pick<SettingSources, 'defaults' | 'configName'>) => LoadedSettings;
}

/** Each file in commands/ exports one of these as `command`, and is named for it. */
export interface Command {
  readonly summary: string;
  /** One line for each form, without `deckhand`; two spaces or more set off what it does. */
  readonly usage: readonly string[];
  readonly flags?: Readonly<Record<string, Flag>>;
  /** The exit code when it fails, if not 1. */
  readonly failureCode?: number;
  /** Resolves to the exit code; nothing means 0. */
  run(invocation: Invocation): Promise<number | void>;
}

/** The command was called wrongly. Exit code 2. */
export class UsageError extends Error {
  override readonly name = 'UsageError';
}

/** The value of a flag that takes one. */
export function textFlag({ flags }: Pick<Invocation, 'flags'>, name: string): string | undefined {
  const value = flags[name];
  return typeof value === 'string' ? value : undefined;
}

/** The value of a flag that takes one of some words, in any letter case. */
export function choiceFlag<Choice extends string>(
  invocation: Pick<Invocation, 'flags'>,
  name: string,
  choices: readonly Choice[],
): Choice | undefined {
  const text = textFlag(invocation, name)?.toLowerCase();
  const chosen = choices.find((choice) => choice.toLowerCase() === text);
  if (text !== undefined && chosen === undefined)
    throw new UsageError(`--${name} must be one of ${choices.join(', ')}`);
  return chosen;
}

/** The value of a flag that takes a whole number. */
export function countFlag(
  invocation: Pick<Invocation, 'flags'>,
  name: string,
  least = 1,
): number | undefined {
  const text = textFlag(invocation, name);
  if (text === undefined) return undefined;
  if (/^\d{1,15}$/.test(text) && Number(text) >= least) return Number(text);
  throw new UsageError(`--${name} must be a whole number, ${least} or more`);
}
