import type { DeckhandClient } from '../clients/library/client.js';
import type { Alert, IdMap } from '../clients/library/messages.js';
import { formatAge } from '../common/human.js';
import { type Color, type Output, paint } from './output.js';

/** The most severe first. */
const COLOURS: Readonly<Record<Alert['severity'], Color>> = {
  PROBLEM: 'red',
  WARNING: 'yellow',
  REPORT: 'cyan',
  INFO: 'dim',
};

export const SEVERITIES = Object.keys(COLOURS);

/** The most severe first, and then the newest. */
export async function listAlerts(client: DeckhandClient): Promise<Alert[]> {
  const rank = ({ severity }: Alert): number => SEVERITIES.indexOf(severity);
  const alerts = Object.values(await client.api<IdMap<Alert>>('GET', '/api/alerts/'));
  return alerts.sort((a, b) => rank(a) - rank(b) || b.timestamp - a.timestamp);
}

export function printAlerts(out: Output, alerts: readonly Alert[]): void {
  const rows = alerts.map(({ id, severity, timestamp, message, actions }) => [
    id,
    paint(COLOURS[severity], severity),
    formatAge(timestamp),
    message,
    paint('dim', serverActions(actions).join(' ')),
  ]);
  out.table(['ALERT', 'SEVERITY', 'SINCE', 'MESSAGE', 'ACTIONS'], rows);
}

function serverActions(actions: Alert['actions']): string[] {
  return Object.values(actions).flatMap((action) => (action.startsWith('__') ? [action.slice(2)] : []));
}
