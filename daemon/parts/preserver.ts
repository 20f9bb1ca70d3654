import type { Core } from '../core.js';

export function startPreserver(_core: Core, _parts: object): Promise<object> {
  return Promise.resolve({});
}
