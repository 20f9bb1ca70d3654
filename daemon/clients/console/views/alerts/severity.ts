import type { Alert } from '../../data/models.js';
import type { Tone } from '../../ui/status.js';

/** The most severe first. */
export const SEVERITIES = ['PROBLEM', 'WARNING', 'REPORT', 'INFO'] as const;

export const SEVERITY_TONES: Readonly<Record<Alert['severity'], Tone>> = {
  PROBLEM: 'bad',
  WARNING: 'warn',
  REPORT: 'busy',
  INFO: 'plain',
};

/** The most severe first, and of those the newest. */
export function bySeverity(alerts: readonly Alert[]): Alert[] {
  const rank = ({ severity }: Alert): number => SEVERITIES.indexOf(severity);
  return alerts.toSorted((a, b) => rank(a) - rank(b) || b.timestamp - a.timestamp || b.id - a.id);
}

export function toneOfAlerts(alerts: readonly Alert[]): Tone {
  const mostSevere = SEVERITIES.find((severity) => alerts.some((alert) => alert.severity === severity));
  return mostSevere ? SEVERITY_TONES[mostSevere] : 'good';
}
