import type { Logger } from 'pino';
import { renderPhrase } from '../../common/phrase.js';
import type { Settings } from '../../platform/config/schema.js';
import { OperatorLog } from '../../platform/log/operator-log.js';
import type { Severity } from './types.js';
import type { StoredAlert } from './view.js';

const LOG_LEVELS = { INFO: 'info', REPORT: 'info', WARNING: 'warn', PROBLEM: 'error' } as const;

type Logged = Pick<StoredAlert, 'key' | 'severity' | 'content'>;

/** The line that each alert leaves in the log and in syslog, whatever LOG and LOG_LEVEL are. */
export class AlertLog {
  readonly #log: OperatorLog;

  constructor(log: Logger, settings: Pick<Settings, 'LOG' | 'SYSLOG_ALERTS' | 'SYSLOG_SOCKET'>) {
    this.#log = new OperatorLog(log, settings);
  }

  raised(alert: Logged): void {
    this.#write(LOG_LEVELS[alert.severity], `Alert ${alert.severity}`, alert);
  }

  cleared(alert: Logged): void {
    const { recovery } = alert.content;
    this.#write('info', 'Alert cleared', alert, recovery ? ` (${renderPhrase(recovery)})` : '');
  }

  forgotten(alert: Logged): void {
    this.#write('info', 'Alert withdrawn', alert);
  }

  close(): Promise<void> {
    return this.#log.close();
  }

  #write(level: (typeof LOG_LEVELS)[Severity], heading: string, { key, content }: Logged, ending = ''): void {
    this.#log.write(level, `${heading}: ${renderPhrase(content.message)}${ending}`, { alert: key });
  }
}
