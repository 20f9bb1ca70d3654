import type { Logger } from 'pino';
import type { Transaction } from '../../platform/store/store.js';
import { type Change, Changes } from './change.js';
import type { FleetAlerts } from './fleet-alerts.js';
import type { HostAlarm } from './host-alarm.js';
import { ANY_DAEMON } from './rows.js';
import type { Raiser } from './types.js';

/** Passes each call of a feature to this host's alerts or to the fleet's. */
export function builtInAlerts(
  machineId: number,
  host: HostAlarm,
  fleet: FleetAlerts,
  log: Logger,
): Raiser & { within(tx: Transaction): Raiser } {
  const changes = new Changes(machineId);
  const raiser = (submit: (describe: () => Change) => Promise<void>): Raiser => ({
    raise: (alert) => submit(() => changes.raise(alert)),
    clear: (key, options) => submit(() => changes.clear(key, options)),
    forget: (key, scope) => submit(() => changes.forget(key, scope)),
    reconcile: (family, current, options) => submit(() => changes.reconcile(family, current, options)),
  });

  return {
    ...raiser(async (describe) => {
      try {
        const change = describe();
        await (change.owner === ANY_DAEMON ? host.briefly(fleet.apply(change)) : host.apply(change));
      } catch (error) {
        log.error({ err: error }, 'An alert is malformed');
      }
    }),
    within: (tx) =>
      raiser(async (describe) => {
        const change = describe();
        await (change.owner === ANY_DAEMON ? fleet : host).applyWithin(tx, change);
      }),
  };
}
