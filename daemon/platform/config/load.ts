import { existsSync, readFileSync, statSync } from 'node:fs';
import { homedir } from 'node:os';
import { join, resolve } from 'node:path';
import { errorMessage, SetupError } from '../../common/errors.js';
import { PACKAGE_ROOT } from '../../common/package.js';
import { quote } from '../../common/phrase.js';
import { suggest } from '../../common/suggest.js';
import { hasUnclearLogin, mayHoldPassword, URL_LOGIN_ADVICE } from '../../common/url-login.js';
import { type Assignment, decodeConfig, parseConfig, type ParsedConfig } from './file.js';
import { effectiveDatabaseUrl } from './joined-database.js';
import { flagName, isSettingKey, SETTING_KEYS, type SettingKey, type Settings, SETTINGS } from './schema.js';
import { isList, type Setting } from './setting.js';

const MAX_CONFIG_BYTES = 1024 * 1024;

export interface SettingSources {
  /** Flags by their kebab-case names, `config` among them. Others are passed over. */
  readonly flags?: Readonly<Record<string, unknown>>;
  readonly env?: NodeJS.ProcessEnv;
  /** Other defaults than the daemon's, for the bridge. */
  readonly defaults?: Partial<Record<SettingKey, string>>;
  /** The config file to look for in the usual folders. */
  readonly configName?: string;
}

export interface LoadedSettings {
  readonly settings: Settings;
  readonly configFile: string | undefined;
  readonly warnings: readonly string[];
}

function findConfigFile(name: string): string | undefined {
  const folders =
    process.getuid?.() === 0
      ? ['/usr/local/etc', '/etc']
      : [join(process.env.XDG_CONFIG_HOME || join(homedir(), '.config'), 'deckhand')];
  return [...folders, join(PACKAGE_ROOT, 'conf')].map((folder) => join(folder, name)).find(existsSync);
}

function isListKey(key: string): boolean {
  return isSettingKey(key) && isList(SETTINGS[key]);
}

function readConfigFile(file: string): ParsedConfig {
  let bytes: Buffer;
  try {
    if (statSync(file).size > MAX_CONFIG_BYTES) throw new Error('it is larger than 1 MiB');
    bytes = readFileSync(file);
  } catch (cause) {
    throw new SetupError(`Cannot read the config file ${file}: ${errorMessage(cause)}`, { cause });
  }
  return parseConfig(decodeConfig(bytes), file, isSettingKey, isListKey);
}

function overrides({ flags = {}, env = process.env }: SettingSources): Assignment[] {
  return SETTING_KEYS.flatMap((key) => {
    const [variable, flag] = [env[`DECKHAND_${key}`], flags[flagName(key)]];
    return [
      ...(variable === undefined ? [] : [{ key, value: variable, source: `DECKHAND_${key}` }]),
      ...(typeof flag === 'string' ? [{ key, value: flag, source: `--${flagName(key)}` }] : []),
    ];
  });
}

/** A list's second line replaces the first, where its writer may have meant them to add up. */
function replacedLists(assignments: readonly Assignment[]): string[] {
  const last = new Map<string, Assignment>();
  return assignments.flatMap((assignment) => {
    const { key, value, source } = assignment;
    const earlier = last.get(key);
    last.set(key, assignment);
    if (earlier === undefined || earlier.value === value || !isListKey(key)) return [];
    return `${source}: replaces ${key} of ${earlier.source}. To have both, put them on one line`;
  });
}

/** Other variables start with DECKHAND_ too, so only a near miss of a setting is told of. */
function misspelledVariables(env: NodeJS.ProcessEnv): string[] {
  const outline = (name: string): string => name.toUpperCase().replace(/S?([_-]|$)/g, '');
  const names = SETTING_KEYS.map((key) => `DECKHAND_${key}`);
  return Object.keys(env).flatMap((name) => {
    if (!/^deckhand/i.test(name) || names.includes(name)) return [];
    const meant = names.find((known) => outline(known) === outline(name));
    return meant === undefined ? [] : `${name} is ignored; did you mean ${meant}?`;
  });
}

function parseAssignment({ key, value, source }: Assignment, warnings: string[]): unknown {
  if (!isSettingKey(key))
    throw new SetupError(`${source}: there is no setting ${key}${suggest(key, SETTING_KEYS)}`);
  const setting: Setting<unknown> = SETTINGS[key];
  if (value.includes('://') && hasUnclearLogin(value))
    throw new SetupError(`${source}: the host in ${key} is unclear: ${URL_LOGIN_ADVICE}`);
  try {
    return setting.parse(value.trim(), (text) => warnings.push(`${source}: ${key}: ${text}`));
  } catch (error) {
    const given = setting.secret || mayHoldPassword(value) ? '' : `, not ${quote(value)}`;
    throw new SetupError(`${source}: ${key} must be ${errorMessage(error)}${given}`);
  }
}

/** Defaults, then the config file, then variables, then flags: the later wins. */
export function loadSettings(sources: SettingSources = {}): LoadedSettings {
  const { flags = {}, env = process.env, defaults = {}, configName = 'deckhand.conf' } = sources;
  const named = typeof flags.config === 'string' ? flags.config : env.DECKHAND_CONFIG;
  const configFile = named ? resolve(named) : findConfigFile(configName);
  const { assignments = [], warnings = [] } = configFile === undefined ? {} : readConfigFile(configFile);

  warnings.push(...replacedLists(assignments), ...misspelledVariables(env));

  const fallbacks = SETTING_KEYS.map((key) => ({
    key,
    value: defaults[key] ?? SETTINGS[key].fallback,
    source: 'default',
  }));
  const values: Record<string, unknown> = {};
  for (const assignment of [...fallbacks, ...assignments, ...overrides(sources)]) {
    values[assignment.key] = parseAssignment(assignment, warnings);
  }
  values.DATABASE_URL = effectiveDatabaseUrl(String(values.STATE_DIR), String(values.DATABASE_URL));
  const settings = values as Settings;
  if ((settings.TLS_CERT === '') !== (settings.TLS_KEY === '')) {
    throw new SetupError('TLS_CERT and TLS_KEY go together: set both or neither');
  }
  if (settings.PORT !== 0 && settings.PORT === settings.PORT_REST) {
    throw new SetupError(`PORT and PORT_REST are both ${settings.PORT}: change one, or set PORT_REST=off`);
  }
  if (/^[^/]*\/\/[^/@]*:[^/]*@|[?&]password=/.test(String(flags[flagName('DATABASE_URL')]))) {
    warnings.push(
      '--database-url shows its password to every user in ps; put DATABASE_URL in the config file',
    );
  }
  return { settings, configFile, warnings };
}
