import type { Core } from '../core.js';

export function startAlerts(_core: Core, _parts: object): Promise<object> {
  return Promise.resolve({});
}
