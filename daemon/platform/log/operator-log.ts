import type { Logger } from 'pino';
import { errorMessage } from '../../common/errors.js';
import type { Settings } from '../config/schema.js';
import { Syslog } from '../host/syslog.js';
import { formatEntry } from './format.js';

const LEVEL_NUMBERS = { info: 30, warn: 40, error: 50 } as const;

type LogSettings = Pick<Settings, 'LOG' | 'SYSLOG_ALERTS' | 'SYSLOG_SOCKET'>;

/** For lines that go to the log and to syslog, whatever LOG and LOG_LEVEL are. */
export class OperatorLog {
  readonly #settings: LogSettings;
  readonly #log: Logger;
  /** Opened by the first line, and only if the log itself does not go there. */
  #syslog?: Promise<Syslog | undefined>;

  constructor(log: Logger, settings: LogSettings) {
    this.#settings = settings;
    this.#log = log.child({}, { level: 'info' });
  }

  write(levelName: keyof typeof LEVEL_NUMBERS, msg: string, fields: Record<string, unknown>): void {
    this.#log[levelName](fields, msg);
    if (this.#settings.LOG === 'syslog' || !this.#settings.SYSLOG_ALERTS) return;
    const level = LEVEL_NUMBERS[levelName];
    const line = formatEntry({ level, time: Date.now(), msg, ...fields });
    void (this.#syslog ??= this.#openSyslog()).then((syslog) => syslog?.write(level, line));
  }

  async close(): Promise<void> {
    await (await this.#syslog)?.close();
  }

  async #openSyslog(): Promise<Syslog | undefined> {
    try {
      return await Syslog.open('deckhand', this.#settings.SYSLOG_SOCKET);
    } catch (error) {
      this.#log.warn(`Nothing goes to syslog: ${errorMessage(error)}`);
      return undefined;
    }
  }
}
