import type { Logger } from 'pino';
import type { Alerts } from '../alerts/types.js';
import type { EventBatcher } from '../../platform/store/journal/event-batcher.js';
import type { HostState } from '../../platform/store/host-state.js';
import { hostnameAlert } from './alerts/host.js';
import { describeEvent, StateChanges } from './state-changes.js';
import { PRIORITY } from './priority.js';
import type { SystemStateSource } from './types.js';

const HOSTNAME_KEY = 'announced-hostname';

/** Turns the readings that changed something into `system-state` events and lines of the log. */
export async function announceReadings(
  system: SystemStateSource,
  services: { batcher: EventBatcher; hostState: HostState; alerts: Alerts; log: Logger },
): Promise<void> {
  const { batcher, hostState, alerts, log } = services;
  const changes = new StateChanges(await hostState.recall<string>(HOSTNAME_KEY));

  system.onReading((state) => {
    const due = changes.consider(state);
    if (due === undefined) return;
    const { event, isChange } = due;
    if (isChange) log[levelOf(event.priority)](describeEvent(event));
    if (event.formerHostname !== undefined)
      void alerts.raise(hostnameAlert(event.formerHostname, event.hostname));
    // Stored with its event, so a change is announced once, even one made while the daemon was down.
    batcher
      .announce([{ topic: 'system-state', data: event }], (tx) =>
        hostState.set(tx, HOSTNAME_KEY, event.hostname),
      )
      .catch((err: unknown) => log.error({ err }, 'Cannot announce the system state'));
  });
}

function levelOf(priority: number): 'info' | 'warn' | 'error' {
  if (priority >= PRIORITY.broken) return 'error';
  return priority > PRIORITY.well ? 'warn' : 'info';
}
