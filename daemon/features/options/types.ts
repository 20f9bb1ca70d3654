import type { Language } from '../../common/languages.js';

/** The options that the daemon itself acts on. They are held in memory, and shared by a fleet. */
export interface Options {
  /** An IANA name: the `timezone` option, or else the host's own zone. */
  readonly timezone: string;
  /** For text that no request asked for, such as a notification: the `language` option, or else English. */
  readonly language: Language;
  /** Called after an option was set or cleared, on whichever daemon. The new value can be read by then. */
  onChange(listener: (key: string) => void): void;
}
