import { apiClient } from './api.js';
import { startDaemon } from './daemon.js';
import { startPostgresServer } from './postgres-server.js';

/** A daemon with its `api` and its `machineId`. Its name is also that of its time zone, so its jobs can tell it with `date +%Z`. */
export async function startHost(t, name, { settings, ...options }) {
  const daemon = await startDaemon(t, { settings, env: { TZ: `${name}0` }, ...options });
  const api = await apiClient(daemon);
  const { id: machineId } = (await api.get('/api/machine_states/local')).body;
  return Object.assign(daemon, { name, api, machineId });
}

/** Three daemons that start at the same time on one empty database. */
export async function startFleet(t, { settings, ...options } = {}) {
  const server = await startPostgresServer(t);
  const shared = { ...settings, DATABASE_URL: await server.createDatabase('fleet') };
  const start = (name) => startHost(t, name, { settings: shared, ...options });
  return { server, hosts: await Promise.all(['alpha', 'beta', 'gamma'].map(start)) };
}

/** Gives each machine the name of its daemon, since they all have this host's. */
export async function nameMachines(hosts) {
  for (const { api, machineId, name } of hosts) await api.patch(`/api/machines/${machineId}`, { name });
}

/** Request options that name a host. */
export function on(host, options) {
  return { ...options, headers: { ...options?.headers, 'x-deckhand-host': String(host.machineId ?? host) } };
}
