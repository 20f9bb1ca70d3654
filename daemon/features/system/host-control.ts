import { type Phrase, phrase } from '../../common/phrase.js';

export interface HostControlSettings {
  readonly HOST_CONTROL: boolean;
}

export const CONTROL_IS_OFF: Phrase = phrase`HOST_CONTROL is off, so this host cannot be rebooted, halted or have its sysctls set from here`;
