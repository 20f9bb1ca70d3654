import { alertKey } from '../alerts/keys.js';
import type { Alerts, Raiser } from '../alerts/types.js';
import { moment } from '../../common/local-time.js';
import { phrase } from '../../common/phrase.js';
import type { Machine } from '../machines/machines.js';

const TWIN_ALERT_SECONDS = 3600;

/** One alert while a host is silent, unless it is archived. */
export async function updateSilenceAlert(alerts: Raiser, machine: Machine): Promise<void> {
  if (machine.online === null) return;
  const key = alertKey('SilentHostAlert', { machine_id: machine.id });
  if (machine.archived) return alerts.forget(key, 'fleet');
  if (machine.silent_since === null) return alerts.clear(key, 'fleet');
  await alerts.raise({
    key,
    scope: 'fleet',
    machineId: machine.id,
    severity: 'PROBLEM',
    message: phrase`The host ${machine.name} has fallen silent`,
    details: [
      phrase`Its daemon was last heard from at ${moment(new Date(machine.silent_since * 1000))}. It has stopped, or cannot reach the database.`,
      phrase`If the host is out of service on purpose, archive or delete its machine.`,
    ],
    recovery: phrase`The host ${machine.name} is online again`,
    data: { machine_id: machine.id, silent_since: machine.silent_since },
  });
}

export function reportTwin(alerts: Alerts): Promise<void> {
  return alerts.raise({
    key: alertKey('TwinDaemonAlert', {}),
    severity: 'PROBLEM',
    message: phrase`Two daemons claim to be the same machine`,
    details: [
      phrase`A state directory was copied. Stop the copy, delete its file machine-id and start it again.`,
    ],
    ttlSeconds: TWIN_ALERT_SECONDS,
  });
}
