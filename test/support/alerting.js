import { dirname, join } from 'node:path';
import { phrase } from '../../dist/common/phrase.js';
import { clusterSocket } from '../../dist/platform/store/cluster/layout.js';
import { apiClient } from './api.js';
import { startDaemon } from './daemon.js';

const main = join(import.meta.dirname, 'alerting-main.js');

/** A built-in alert whose message is its key. */
export function builtIn(key, fields) {
  return { key, severity: 'WARNING', message: phrase`${key}`, ...fields };
}

/** Starts alerting-main.js. `call` reaches the interface that the daemon's subjects raise alerts through. */
export async function startAlerting(t, { adminKey, ...options } = {}) {
  const daemon = await startDaemon(t, { main, ...options });
  const post = (body) => daemon.http('POST', '/api/subject', { key: adminKey ?? daemon.key, body });
  const call = async (method, ...args) => {
    const { status, body } = await post({ method, args });
    if (status !== 200) throw new Error(`${method}: ${status} ${body.error}`);
    return body.result;
  };
  const { machineId } = (await post({ method: 'countBySeverity', args: [] })).body;
  return {
    daemon,
    machineId,
    call,
    within: (end, method, ...args) => post({ method, args, end }),
    api: adminKey === undefined ? await apiClient(daemon) : undefined,
  };
}

/** A second host on the database of the first. */
export function joinAlerting(t, { daemon }) {
  return startAlerting(t, {
    adminKey: daemon.key,
    settings: { DATABASE_URL: 'postgres:///postgres' },
    env: { PGHOST: dirname(clusterSocket(daemon.stateDir)), PGUSER: 'deckhand' },
  });
}
