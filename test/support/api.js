import { Agent } from 'node:https';
import { openApiChecker } from './openapi.js';

/**
 * Calls a daemon's /api with its admin key, and holds every answer to its OpenAPI document.
 * Options are those of `daemon.http`: `key` (null for none), `headers`.
 */
export async function apiClient(daemon) {
  const agent = new Agent({ keepAlive: true, timeout: 2000 });
  const { body: document } = await daemon.http('GET', '/api/openapi.json');
  const check = openApiChecker(document);
  const keys = new Map();

  const request = async (method, path, options) => {
    const response = await daemon.http(method, path, { agent, ...options });
    check(method, path, response);
    return response;
  };
  const withBody = (method) => (path, body, options) => request(method, path, { body, ...options });

  const api = {
    document,
    request,
    get: (path, options) => request('GET', path, options),
    delete: (path, options) => request('DELETE', path, options),
    put: withBody('PUT'),
    post: withBody('POST'),
    patch: withBody('PATCH'),

    /** Makes a user with one key. Resolves to `{ id, keyId, key }`. */
    async addUser(username, level) {
      const { body: user } = await api.put('/api/users/', { username, access_level: level });
      const { body: created } = await api.post(`/api/users/${user.id}/keys`);
      return { id: user.id, keyId: created.id, key: created.key };
    },

    /** Resolves to a key of the user `<level>-user`. */
    keyFor(level) {
      if (!keys.has(level)) keys.set(level, api.addUser(`${level}-user`, level));
      return keys.get(level).then(({ key }) => key);
    },

    /** Resolves to a TestSocket on the event bus. Other options go into the query, such as `since`. */
    bus({ key = daemon.key, headers, ...query } = {}) {
      const given = Object.entries(query).filter(([, value]) => value !== undefined);
      return daemon.connect({
        login: false,
        path: `/socket/event_bus?${new URLSearchParams(given)}`,
        headers: { ...(key && { authorization: `Bearer ${key}` }), ...headers },
      });
    },
  };
  return api;
}
