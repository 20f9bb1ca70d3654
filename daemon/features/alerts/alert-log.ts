import type { Logger } from 'pino';
import { errorMessage } from '../../common/errors.js';
import { renderPhrase } from '../../common/phrase.js';
import type { Settings } from '../../platform/config/schema.js';
import { Syslog } from '../../platform/host/syslog.js';
import { formatEntry } from '../../platform/log/format.js';
import type { StoredAlert } from './view.js';

const LOG_LEVELS = { INFO: 'info', REPORT: 'info', WARNING: 'warn', PROBLEM: 'error' } as const;
const LEVEL_NUMBERS = { info: 30, warn: 40, error: 50 } as const;

type Logged = Pick<StoredAlert, 'key' | 'severity' | 'content'>;

/** The line that each alert leaves in the log and in syslog, whatever LOG and LOG_LEVEL are. */
export class AlertLog {
  readonly #settings: Pick<Settings, 'LOG' | 'SYSLOG_ALERTS' | 'SYSLOG_SOCKET'>;
  readonly #log: Logger;
  /** Opened by the first alert, and only if the log itself does not go there. */
  #syslog?: Promise<Syslog | undefined>;

  constructor(log: Logger, settings: Pick<Settings, 'LOG' | 'SYSLOG_ALERTS' | 'SYSLOG_SOCKET'>) {
    this.#settings = settings;
    this.#log = log.child({}, { level: 'info' });
  }

  raised(alert: Logged): void {
    this.#write(LOG_LEVELS[alert.severity], `Alert ${alert.severity}`, alert);
  }

  /** Operators should not have to wait for the store to hear of it. */
  raisedWithoutStore(alert: Logged): void {
    this.#write(LOG_LEVELS[alert.severity], `Alert ${alert.severity} (not stored yet)`, alert);
  }

  cleared(alert: Logged): void {
    this.#write('info', 'Alert cleared', alert);
  }

  async close(): Promise<void> {
    await (await this.#syslog)?.close();
  }

  #write(levelName: keyof typeof LEVEL_NUMBERS, heading: string, { key, content }: Logged): void {
    const msg = `${heading}: ${renderPhrase(content.message)}`;
    this.#log[levelName]({ alert: key }, msg);
    if (this.#settings.LOG === 'syslog' || !this.#settings.SYSLOG_ALERTS) return;
    const level = LEVEL_NUMBERS[levelName];
    const line = formatEntry({ level, time: Date.now(), msg, alert: key });
    void (this.#syslog ??= this.#openSyslog()).then((syslog) => syslog?.write(level, line));
  }

  async #openSyslog(): Promise<Syslog | undefined> {
    try {
      return await Syslog.open('deckhand', this.#settings.SYSLOG_SOCKET);
    } catch (error) {
      this.#log.warn(`Alerts do not go to syslog: ${errorMessage(error)}`);
      return undefined;
    }
  }
}
