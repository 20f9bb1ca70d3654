// The build bundles this file with all that it imports, so those modules are not the ones that its caller has.
import { protectFromOomKiller } from '../platform/host/limits.js';
import { runService, type Service } from '../platform/process/service.js';
import { startDaemon } from './daemon.js';

/** Runs the daemon until a signal stops it, and returns the exit code. */
export async function serve(loadSettings: Service['loadSettings']): Promise<number> {
  await protectFromOomKiller(process.pid);
  return runService({ name: 'deckhand', loadSettings, start: startDaemon });
}
