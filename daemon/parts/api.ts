import type { Core } from '../core.js';

export function startApi(_core: Core): Promise<object> {
  return Promise.resolve({});
}
