import { readFile } from 'node:fs/promises';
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

/** Starts alerting-main.js. `call` reaches the interface that the daemon's features raise alerts through. */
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
    callWithoutStore: (method, ...args) =>
      daemon.http('POST', '/call', { key: null, body: { method, args } }),
    /** Those that its next alert goes to. */
    knownChannels: async () =>
      JSON.parse(await readFile(join(daemon.stateDir, 'local/channels.json')).catch(() => '{}')).channels ??
      [],
    within: (end, method, ...args) => post({ method, args, end }),
    api: adminKey === undefined ? await apiClient(daemon) : undefined,
  };
}

/** A second host on the database of the first. */
export function joinAlerting(t, { daemon }) {
  return startAlerting(t, {
    adminKey: daemon.key,
    ...onDatabaseOf(daemon),
  });
}

/** Options for `startDaemon`. */
export function onDatabaseOf(daemon) {
  return {
    settings: { DATABASE_URL: 'postgres:///postgres' },
    env: { PGHOST: dirname(clusterSocket(daemon.stateDir)), PGUSER: 'deckhand' },
  };
}
