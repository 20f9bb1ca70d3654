import { isDeepStrictEqual } from 'node:util';
import { SETTING_KEYS, type SettingKey, type Settings, SETTINGS } from './schema.js';

export interface ReloadOutcome {
  readonly applied: SettingKey[];
  readonly needRestart: SettingKey[];
}

/** Copies the changed settings that a running process can take into the object that its features read. */
export function applyReloadable(running: Settings, fresh: Settings): ReloadOutcome {
  const changed = SETTING_KEYS.filter((key) => !isDeepStrictEqual(running[key], fresh[key]));
  const applied = changed.filter((key) => SETTINGS[key].reloadable);
  for (const key of applied) Object.assign(running, { [key]: fresh[key] });
  return { applied, needRestart: changed.filter((key) => !applied.includes(key)) };
}
