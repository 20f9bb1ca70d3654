import { existsSync } from 'node:fs';
import { homedir } from 'node:os';
import { join, resolve } from 'node:path';
import { parseSize } from '../../common/size.js';

/** Tells of a value that is taken, but may not mean what its writer thinks. */
export type Warn = (text: string) => void;

/** One setting: how its text is read, and what the sample config says about it. */
export interface Setting<Value> {
  readonly help: string;
  /** The default, written as an operator would write it. */
  readonly fallback: string;
  /** Never shown in a message. */
  readonly secret?: boolean;
  /** SIGHUP applies a new value. Its users read `settings.KEY` each time, or hook `lifecycle.onReload`. */
  readonly reloadable?: boolean;
  /** For the completion of its flag. */
  readonly choices?: readonly string[];
  readonly isPath?: boolean;
  /** Throws an error whose message says what was expected, such as "a whole number from 1 to 9". */
  parse(text: string, warn?: Warn): Value;
}

export type SettingBasics = Omit<Setting<unknown>, 'parse'>;

export function isList(setting: Setting<unknown>): boolean {
  return Array.isArray(setting.parse(setting.fallback));
}

export function integer(min: number, max: number, basics: SettingBasics): Setting<number> {
  return {
    ...basics,
    parse(value) {
      if (/^\d+$/.test(value) && Number(value) >= min && Number(value) <= max) return Number(value);
      throw new Error(`a whole number from ${min} to ${max}`);
    },
  };
}

export function boolean(basics: SettingBasics): Setting<boolean> {
  return {
    ...basics,
    choices: ['true', 'false'],
    parse(value) {
      if (/^(true|yes|on|1)$/i.test(value)) return true;
      if (/^(false|no|off|0)$/i.test(value)) return false;
      throw new Error('true or false');
    },
  };
}

export function choice<const Choice extends string>(
  choices: readonly Choice[],
  basics: SettingBasics,
): Setting<Choice> {
  return {
    ...basics,
    choices,
    parse(value) {
      const chosen = choices.find((candidate) => candidate === value.toLowerCase());
      if (chosen === undefined) throw new Error(`one of ${choices.join(', ')}`);
      return chosen;
    },
  };
}

/** Empty means not set. */
export function text(basics: SettingBasics): Setting<string> {
  return { ...basics, parse: (value) => value };
}

/** Makes a path absolute, with `~` as the home folder. What else a shell would expand is refused. */
export function resolvePath(text: string, warn?: Warn): string {
  const literal = resolve(text);
  if (!/^~|(^|\/)\$[A-Za-z_{(]|;$/.test(text)) return literal;
  // Data may have been stored under the name as it is written.
  if (existsSync(literal)) {
    if (!text.startsWith('/'))
      warn?.(`${literal} exists, and is used as it is written. Move it, or give its full path`);
    return literal;
  }
  if (/^~(\/|$)/.test(text)) return resolvePath(join(homedir(), text.slice(1)));
  throw new Error('a full path or one that starts with ~/, with no variable, ~user or final semicolon');
}

/** Made absolute. Empty means not set. */
export function path(basics: SettingBasics): Setting<string> {
  return { ...basics, isPath: true, parse: (value, warn) => (value === '' ? '' : resolvePath(value, warn)) };
}

/** Words parted by commas or spaces. */
export function list(basics: SettingBasics): Setting<readonly string[]> {
  return { ...basics, parse: (value) => value.split(/[\s,]+/).filter((word) => word !== '') };
}

/** Bytes, with an optional K, M, G or T for powers of 1024. */
export function size(minBytes: number, basics: SettingBasics): Setting<number> {
  return {
    ...basics,
    parse(value) {
      const bytes = parseSize(value);
      if (bytes !== undefined && bytes >= minBytes) return bytes;
      throw new Error(`a size such as 512M or 2G, of at least ${minBytes} bytes`);
    },
  };
}
