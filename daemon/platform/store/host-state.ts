import type { Store, Transaction } from './store.js';

/** Small JSON values that belong to this machine and outlast a restart, such as a place in a log. */
export class HostState {
  readonly #store: Store;
  readonly #machineId: number;

  constructor(store: Store, machineId: number) {
    this.#store = store;
    this.#machineId = machineId;
  }

  async get<Value>(key: string): Promise<Value | undefined> {
    const [row] = await this.#store.sql<{ value: Value }[]>`
      select value from host_state where machine_id = ${this.#machineId} and key = ${key}`;
    return row?.value;
  }

  /** Resolves to false if the key had this value already. */
  async set(tx: Transaction, key: string, value: unknown): Promise<boolean> {
    const { count } = await tx.sql`
      insert into host_state (machine_id, key, value)
      values (${this.#machineId}, ${key}, ${JSON.stringify(value)}::text::json)
      on conflict (machine_id, key) do update set value = excluded.value
      where host_state.value::text <> excluded.value::text`;
    return count === 1;
  }
}
