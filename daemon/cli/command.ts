import type { LoadedSettings, SettingSources } from '../platform/config/load.js';
import type { SettingKey } from '../platform/config/schema.js';
import type { Output } from './output.js';

export interface Flag {
  /** What its value is called in the help. Without one, the flag is a switch. FILE and DIR complete as paths. */
  readonly value?: string;
  readonly short?: string;
  readonly help: string;
  /** Its values add up when it is repeated. Any other flag of a command's own refuses a second value. */
  readonly list?: boolean;
  /** What the shell offers as its value. */
  readonly choices?: readonly string[];
  /** For flags that many commands share. Their last value wins, so that an alias can be overridden. */
  readonly section?: 'Connection' | 'Common';
}

export type Flags = Readonly<Record<string, Flag>>;

export interface Invocation {
  /** The words after the names of the command and its subcommand. */
  readonly args: readonly string[];
  /** By their long names. The values of a list flag are joined by commas. */
  readonly flags: Readonly<Record<string, string | boolean | undefined>>;
  /** The values of each list flag as they were given. */
  readonly lists: Readonly<Record<string, readonly string[] | undefined>>;
  readonly out: Output;
  /** Reads the config file, the variables and the flags. */
  readonly loadSettings: (sources?: Pick<SettingSources, 'defaults' | 'configName'>) => LoadedSettings;
}

/**
 * commands/NAME.ts exports one of these as `command`, and commands/NAME/SUB.ts adds a subcommand to it.
 * Parsing, help, completion and the reference in the manual all come from it.
 */
export interface Command {
  /** One line, with no full stop. */
  readonly summary: string;
  /** More sentences, for its own help and the manual. */
  readonly details?: string;
  /** Such as `<dataset> [name]` or `<job...>`. Flags after the start of `<program...>` are refused. */
  readonly args?: string;
  /** What the shell offers for its arguments. */
  readonly choices?: readonly string[];
  /** Those of a command with subcommands hold for all of them, as do `settings` and `failureCode`. */
  readonly flags?: Flags;
  /** The settings that it reads, each of which is a flag too. STATE_DIR unless given. */
  readonly settings?: readonly SettingKey[] | 'all';
  /** The exit code when it fails, if not 1. */
  readonly failureCode?: number;
  readonly subcommands?: Readonly<Record<string, Command>>;
  /** The subcommand that runs when no word follows. */
  readonly bare?: string;
  /** The subcommand whose name may be left out, where the first word matches `when`. */
  readonly implied?: { readonly name: string; readonly when?: RegExp };
  /** For one without subcommands. `words` are as many as `args` allows. Resolves to the exit code; nothing means 0. */
  run?(invocation: Invocation, ...words: string[]): Promise<number | void> | number | void;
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

/** The entries of a list flag, however they were spread over commas and repeats. */
export function listFlag({ lists }: Pick<Invocation, 'lists'>, name: string): string[] | undefined {
  const entries = lists[name]?.flatMap((value) => value.split(','));
  return entries?.map((entry) => entry.trim()).filter((entry) => entry !== '');
}
