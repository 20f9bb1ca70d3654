import { flagName, SETTING_KEYS, type SettingKey, SETTINGS } from '../platform/config/schema.js';
import { isList } from '../platform/config/setting.js';
import type { Command, Flag, Flags } from './command.js';

export function inSection(section: Flag['section'], flags: Flags): Flags {
  return Object.fromEntries(Object.entries(flags).map(([name, flag]) => [name, { ...flag, section }]));
}

export const COMMON_FLAGS = inSection('Common', {
  'state-dir': { value: 'DIR', help: 'The state directory' },
  config: { value: 'FILE', help: 'The config file' },
  json: { help: 'Print JSON' },
  help: { short: 'h', help: 'Show this help' },
});

function settingFlags(keys: readonly SettingKey[]): Flags {
  const entries = keys.map((key): [string, Flag] => {
    const { help, isPath, choices } = SETTINGS[key];
    return [
      flagName(key),
      { value: isPath ? 'FILE' : 'VALUE', help, choices, list: isList(SETTINGS[key]), section: 'Common' },
    ];
  });
  return Object.fromEntries(entries);
}

/** What its help lists. */
export function listedFlags({ flags, settings = [] }: Command): Flags {
  return { ...settingFlags(settings === 'all' ? [] : settings), ...COMMON_FLAGS, ...flags };
}

/** What has an effect on it, and so is suggested and completed. */
export function usedFlags(command: Command): Flags {
  return { ...settingFlags(command.settings === 'all' ? SETTING_KEYS : []), ...listedFlags(command) };
}

/** Any command takes any setting, so that a script can pass the same flags to all. */
export function acceptedFlags(command: Command): Flags {
  return { ...settingFlags(SETTING_KEYS), ...listedFlags(command) };
}

/** Its own, and those of every subcommand below it. */
export function flagsBelow({ flags, subcommands = {} }: Command): Flags {
  return Object.values(subcommands).reduce((all, each) => ({ ...flagsBelow(each), ...all }), flags ?? {});
}
