import type { Logger } from 'pino';
import { renderPhrase } from '../common/phrase.js';
import type { StoredAlert } from './view.js';

const LOG_LEVELS = { INFO: 'info', REPORT: 'info', WARNING: 'warn', PROBLEM: 'error' } as const;

type Logged = Pick<StoredAlert, 'key' | 'severity' | 'content'>;

/** The line that each alert leaves in the log, and so in syslog. */
export class AlertLog {
  constructor(private readonly log: Logger) {}

  raised(alert: Logged): void {
    this.write(LOG_LEVELS[alert.severity], `Alert ${alert.severity}`, alert);
  }

  /** Operators should not have to wait for the store to hear of it. */
  raisedWithoutStore(alert: Logged): void {
    this.write(LOG_LEVELS[alert.severity], `Alert ${alert.severity} (not stored yet)`, alert);
  }

  cleared(alert: Logged): void {
    this.write('info', 'Alert cleared', alert);
  }

  private write(level: 'info' | 'warn' | 'error', heading: string, { key, content }: Logged): void {
    this.log[level]({ alert: key }, `${heading}: ${renderPhrase(content.message)}`);
  }
}
