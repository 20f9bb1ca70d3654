import type { Core } from '../core.js';

export function startFleet(_core: Core, _parts: object): Promise<object> {
  return Promise.resolve({});
}
