import { serveConsole } from '../servers/console/server.js';
import type { Core } from './core.js';

export function startConsole({ router }: Core): Promise<object> {
  router.mount('/', serveConsole());
  return Promise.resolve({});
}
