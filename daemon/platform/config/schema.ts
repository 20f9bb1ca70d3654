import type { Setting } from './setting.js';
import { alertsSettings } from './settings/alerts.js';
import { apiSettings } from './settings/api.js';
import { bridgeSettings } from './settings/bridge.js';
import { hostSettings } from './settings/host.js';
import { jobsSettings } from './settings/jobs.js';
import { loginsSettings } from './settings/logins.js';
import { preserverSettings } from './settings/preserver.js';
import { serverSettings } from './settings/server.js';
import { storeSettings } from './settings/store.js';

/** Every setting, in the order of the sample config. */
export const SETTINGS = {
  ...serverSettings,
  ...storeSettings,
  ...loginsSettings,
  ...jobsSettings,
  ...hostSettings,
  ...preserverSettings,
  ...alertsSettings,
  ...apiSettings,
  ...bridgeSettings,
};

export type SettingKey = keyof typeof SETTINGS;

export type Settings = {
  readonly [Key in SettingKey]: (typeof SETTINGS)[Key] extends Setting<infer Value> ? Value : never;
};

export const SETTING_KEYS = Object.keys(SETTINGS) as SettingKey[];

export function isSettingKey(word: string): word is SettingKey {
  return Object.hasOwn(SETTINGS, word);
}

export function flagName(key: SettingKey): string {
  return key.toLowerCase().replaceAll('_', '-');
}
