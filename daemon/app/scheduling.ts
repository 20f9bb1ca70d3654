import { watchZoneOption } from '../features/scheduling/zone-alert.js';
import type { AlertsDeps } from './alerts.js';
import type { ApiDeps } from './api.js';
import type { Core } from './core.js';

/** Each feature makes a scheduler of its own. What they share is the time zone. */
export function startScheduling(
  { lifecycle }: Core,
  { options, alerts }: ApiDeps & AlertsDeps,
): Promise<object> {
  lifecycle.onReady(() => watchZoneOption(options, alerts));
  return Promise.resolve({});
}
