import type { Core } from '../core.js';

export function startLogins(_core: Core, _parts: object): Promise<object> {
  return Promise.resolve({});
}
