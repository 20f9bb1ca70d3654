// A client's copy of the stored models, kept by the event bus alone, and random writers to put it to the test.
import assert from 'node:assert/strict';
import { until } from './wait.js';

const LISTS = {
  Machine: '/api/machines/',
  User: '/api/users/',
  Option: '/api/options/',
  PersistentAlert: '/api/alerts/',
  InventoryItem: '/api/inventory_items/',
  InventoryPoint: '/api/inventory/',
};

/** What GET returns, by model type. */
export async function readModels(api, options) {
  const models = {};
  for (const [type, path] of Object.entries(LISTS)) {
    const { status, body } = await api.get(path, options);
    assert.equal(status, 200, path);
    models[type] = body;
  }
  return models;
}

export class Replica {
  /** Of every message, over all connections. */
  seqs = [];
  #socket;

  /** Starts as the manual says: take the `seq`, read the models, listen from that `seq`. */
  static async start(api, options) {
    const replica = new Replica();
    replica.options = options;
    replica.since = (await api.get('/api/event_bus/')).body.seq;
    replica.models = await readModels(api, options);
    await replica.reconnect(api);
    return replica;
  }

  get seq() {
    return this.seqs.at(-1) ?? this.since;
  }

  /** Cuts the link, and resumes on the daemon of `api`. The last `unread` messages are lost with the link. */
  async reconnect(api, unread = 0) {
    await this.#socket?.close();
    this.#socket?.messages.splice(Math.max(0, this.#socket.messages.length - unread));
    this.#applyReceived();
    this.#socket = await api.bus({ ...this.options, since: this.seq });
  }

  /** Resolves to the copy and to what GET returns at the same `seq`, for a test to compare. */
  async settle(api) {
    for (;;) {
      const { body: marker } = await api.put('/api/machines/', { name: 'marker' });
      await this.#waitFor(() => this.models.Machine[marker.id]);
      const stored = await readModels(api, this.options);
      const before = this.seqs.length;
      await api.delete(`/api/machines/${marker.id}`);
      await this.#waitFor(() => !this.models.Machine[marker.id]);
      delete stored.Machine[marker.id];
      // The daemon writes by itself too. With more than the marker's deletion in between, GET may be out of date.
      if (this.seqs.length === before + 1) return [this.models, stored];
    }
  }

  /** What `seqs` should be: those of all changes from its start to its last message. */
  async journalledSeqs(sql) {
    const rows = await sql`
      select seq from events where topic = 'models' and seq > ${this.since} and seq <= ${this.seq} order by seq`;
    return [...rows].map(({ seq }) => seq);
  }

  #waitFor(condition) {
    return until(() => {
      this.#applyReceived();
      return condition();
    }, 'the event bus to catch up');
  }

  #applyReceived() {
    for (const { event, type, object, id, seq } of this.#socket?.messages.splice(0) ?? []) {
      this.seqs.push(seq);
      const copies = this.models[type] ?? {};
      if (event === 'delete') delete copies[id];
      else if (type !== 'Option') copies[object.id] = object;
      else if (object.kind === null) delete copies[object.key];
      else copies[object.key] = object.value;
    }
  }
}

/** Returns a function that makes one random change. Writers share few rows, so that they collide. */
export function randomWriter(random) {
  const known = { machines: [], users: [], alerts: [], inventory_items: [], inventory: [] };
  const some = (kind) => random.pick(known[kind].slice(-3)) ?? 999_999;
  const word = () => `w${random.text('aé"\\\t😀', 4)}${random.int(0, 9)}`;
  const create = (kind, body) => ['PUT', `/api/${kind}/`, body, kind];
  const edit = (kind, body) => ['PATCH', `/api/${kind}/${some(kind)}`, body];
  const remove = (kind) => ['DELETE', `/api/${kind}/${some(kind)}`];
  const stock = () => ({ items: { [some('inventory_items')]: random.int(0, 9) } });
  const level = () => random.pick(['audit', 'shop', 'plan']);
  const changes = [
    () => create('machines', { name: word() }),
    () => edit('machines', { name: word() }),
    () => edit('machines', { description: word(), archived: random.chance(0.5) }),
    () => create('users', { username: word(), access_level: level() }),
    () => edit('users', { access_level: level() }),
    () => ['PUT', `/api/options/key${random.int(0, 2)}`, { value: word() }],
    () => ['DELETE', `/api/options/key${random.int(0, 2)}`],
    () => create('alerts', { key: `a${random.int(0, 3)}`, message: word() }),
    () => create('alerts', { key: word(), message: word(), machine_id: some('machines') }),
    () => create('inventory_items', { name: word(), min_on_hand_qty: random.int(0, 5) }),
    () => edit('inventory_items', { price: String(random.int(0, 99) / 4) }),
    () => create('inventory', { name: word(), ...stock() }),
    () => edit('inventory', stock()),
    () => remove(random.pick(Object.keys(known))),
    () => remove(random.pick(Object.keys(known))),
  ];
  return async (api) => {
    const [method, path, body, kind] = random.pick(changes)();
    const response = await api.request(method, path, { body });
    assert.notEqual(response.status, 500, `${method} ${path}`);
    if (response.status === 201) known[kind].push(response.body.id);
    return response.status;
  };
}
