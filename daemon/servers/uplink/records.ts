import type { Store } from '../../platform/store/store.js';

export interface UplinkRecord {
  readonly name: string;
  readonly url: string;
  readonly pin: string;
}

/** The stored uplinks of one machine. */
export class UplinkRecords {
  readonly #store: Store;
  readonly #machineId: number;

  constructor(store: Store, machineId: number) {
    this.#store = store;
    this.#machineId = machineId;
  }

  async all(): Promise<UplinkRecord[]> {
    const rows = await this.#store.sql<UplinkRecord[]>`
      select name, url, pin from uplinks where machine_id = ${this.#machineId} order by name`;
    return rows.map(({ name, url, pin }) => ({ name, url, pin }));
  }

  async insert({ name, url, pin }: UplinkRecord): Promise<void> {
    await this.#store.write(async ({ sql }) => {
      await sql`insert into uplinks (machine_id, name, url, pin) values (${this.#machineId}, ${name}, ${url}, ${pin})`;
    });
  }

  async delete(name: string): Promise<void> {
    await this.#store.write(async ({ sql }) => {
      await sql`delete from uplinks where machine_id = ${this.#machineId} and name = ${name}`;
    });
  }
}
