import { apiClient } from './api.js';
import { startDaemon } from './daemon.js';

/** A real daemon, with shorthands for setting up and reading its inventory. */
export async function startInventory(t, options) {
  const daemon = await startDaemon(t, options);
  const api = await apiClient(daemon);
  const created = async (path, fields) => {
    const { status, body } = await api.put(path, fields);
    if (status !== 201) throw new Error(`PUT ${path} gave ${status}: ${body.error}`);
    return body.id;
  };
  return {
    daemon,
    api,
    addItem: (name, fields) => created('/api/inventory_items/', { name, ...fields }),
    addPoint: (items = {}, name = 'Shelf') => created('/api/inventory/', { name, items }),
    stockOf: async (point) => (await api.get(`/api/inventory/${point}`)).body.items,
    historyOf: async (point) => (await api.get(`/api/inventory/history?point_id=${point}`)).body.changes,
    upload: (point, file, { query = '', type = 'text/csv', headers, key } = {}) =>
      api.post(`/api/inventory/${point}/import${query}`, Buffer.from(file), {
        key,
        headers: { 'content-type': type, ...headers },
      }),
  };
}
