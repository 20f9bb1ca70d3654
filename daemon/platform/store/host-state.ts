import type { LocalCopy } from './local-copy.js';
import type { Store, Transaction } from './store.js';

/** Small JSON values that belong to this machine and outlast a restart, such as a place in a log. */
export class HostState {
  readonly #store: Store;
  readonly #machineId: number;
  readonly #local: LocalCopy | undefined;
  readonly #recalled = new Set<string>();

  constructor(store: Store, machineId: number, local?: LocalCopy) {
    this.#local = local;
    this.#store = store;
    this.#machineId = machineId;
  }

  async get<Value>(key: string): Promise<Value | undefined> {
    const [row] = await this.#store.sql<{ value: Value }[]>`
      select value from host_state where machine_id = ${this.#machineId} and key = ${key}`;
    return row?.value;
  }

  /** Like `get`, for a value that is needed while the store is down too. It then comes from the local copy. */
  async recall<Value>(key: string): Promise<Value | undefined> {
    this.#recalled.add(key);
    await this.#store.onceUp(async () => this.#local?.set(`host.${key}`, await this.get(key)));
    return this.#local ? this.#local.get(`host.${key}`) : this.get(key);
  }

  /** Resolves to false if the key had this value already. */
  async set(tx: Transaction, key: string, value: unknown): Promise<boolean> {
    const { count } = await tx.sql`
      insert into host_state (machine_id, key, value)
      values (${this.#machineId}, ${key}, ${JSON.stringify(value)}::text::json)
      on conflict (machine_id, key) do update set value = excluded.value
      where host_state.value::text <> excluded.value::text`;
    if (this.#recalled.has(key)) tx.afterCommit(() => this.#local?.set(`host.${key}`, value));
    return count === 1;
  }
}
