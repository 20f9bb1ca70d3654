import { phrase } from '../../common/phrase.js';
import type { ServiceStatus } from '../../platform/host/services/types.js';
import { alertKey } from '../alerts/keys.js';
import type { BuiltInAlert, Verdict } from '../alerts/types.js';

export const FAILED_FAMILY = 'ServiceFailedAlert';
export const UNREAD_KEY = alertKey('ServicesUnreadAlert');
export const RESTART_ACTION = '__restart_service';

export function failedKey(service: string): string {
  return alertKey(FAILED_FAMILY, { service });
}

/** It quotes no log, since every level reads alerts. */
export function failedAlert({ name, detail }: ServiceStatus): BuiltInAlert {
  return {
    key: failedKey(name),
    severity: 'PROBLEM',
    message: phrase`The service ${name} has failed`,
    details: [
      ...(detail === '' ? [] : [{ preformatted: detail }]),
      phrase`deckhand services log ${name} may show why. If it is meant to be off, stop or disable it in Deckhand.`,
    ],
    actions: [{ label: phrase`Restart`, action: RESTART_ACTION }],
    data: { service: name },
    recovery: phrase`The service ${name} is running again`,
  };
}

export function unreadAlert(reasons: readonly string[]): BuiltInAlert {
  return {
    key: UNREAD_KEY,
    severity: 'WARNING',
    message: phrase`The state of some services cannot be read`,
    details: [
      phrase`Their alerts stay as they are, and new trouble there would go unseen.`,
      { preformatted: reasons.join('\n') },
    ],
    recovery: phrase`The state of all services can be read again`,
  };
}

/** What a state means for the open alert of a service. Without one, the service is disabled or gone. */
export function verdictOn(status: Pick<ServiceStatus, 'name' | 'state'> | undefined): Verdict {
  if (status === undefined) return 'forget';
  if (status.state === 'running') return 'clear';
  const hasEnded = status.state === 'stopped' || status.state === 'one_shot';
  return hasEnded ? phrase`The service ${status.name} is no longer in a failed state` : 'keep';
}
