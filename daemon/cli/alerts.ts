import type { DeckhandClient } from '../clients/library/client.js';
import type { Alert } from '../clients/library/messages.js';
import { formatAge } from '../common/human.js';
import { type Flag, UsageError } from './command.js';
import { hostCell, hostHeader, type HostNames } from './hosts.js';
import { type Color, type Output, paint, type Painted } from './output.js';

/** The most severe first. */
const COLORS: Readonly<Record<Alert['severity'], Color>> = {
  PROBLEM: 'red',
  WARNING: 'yellow',
  REPORT: 'cyan',
  INFO: 'dim',
};

export const SEVERITIES = Object.keys(COLORS) as readonly Alert['severity'][];

export const HOST_FLAG: Flag = {
  value: 'MACHINE',
  list: true,
  help: 'Only alerts about this machine, by its name or id',
};

export function paintSeverity(severity: Alert['severity']): Painted {
  return paint(COLORS[severity], severity);
}

/** `what` is such as "an alert". */
export function idOf(word: string, what: string): number {
  if (/^\d{1,15}$/.test(word)) return Number(word);
  throw new UsageError(`Give the id of ${what}, which is a number`);
}

/** The most severe first, and then the newest. */
export async function listAlerts(client: DeckhandClient): Promise<Alert[]> {
  const rank = ({ severity }: Alert): number => SEVERITIES.indexOf(severity);
  const alerts = Object.values(await client.direct.api('GET', '/api/alerts/'));
  return alerts.sort((a, b) => rank(a) - rank(b) || b.timestamp - a.timestamp);
}

export function printAlerts(out: Output, alerts: readonly Alert[], hosts?: HostNames): void {
  const rows = alerts.map(({ id, machine_id, severity, timestamp, message, actions, times_seen }) => [
    id,
    ...hostCell(hosts, machine_id),
    paintSeverity(severity),
    formatAge(timestamp),
    times_seen > 1 ? `${message} (seen ${times_seen} times)` : message,
    paint('dim', serverActions(actions).join(' ')),
  ]);
  out.table(['ALERT', ...hostHeader(hosts), 'SEVERITY', 'SINCE', 'MESSAGE', 'ACTIONS'], rows);
}

function serverActions(actions: Alert['actions']): string[] {
  return Object.values(actions).flatMap((action) => (action.startsWith('__') ? [action.slice(2)] : []));
}
