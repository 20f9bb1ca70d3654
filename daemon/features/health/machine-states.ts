import type { Model } from '../../platform/store/journal/types.js';
import type { Store, Transaction } from '../../platform/store/store.js';
import { withNewerFields } from './older-states.js';
import type { MachineState, SystemState } from './types.js';

const MACHINE_STATE: Model = { type: 'MachineState', level: 'audit' };

/** The last stored reading of each machine, so that any daemon on the database can show any machine. */
export class MachineStates {
  readonly #store: Store;

  constructor(store: Store) {
    this.#store = store;
  }

  async list(): Promise<MachineState[]> {
    const rows = await this.#store.sql<{ state: MachineState }[]>`select state from machine_states`;
    return rows.map((row) => withNewerFields(row.state));
  }

  async get(id: number): Promise<MachineState | undefined> {
    const [row] = await this.#store.sql<{ state: MachineState }[]>`
      select state from machine_states where machine_id = ${id}`;
    return row && withNewerFields(row.state);
  }

  async save(tx: Transaction, id: number, reading: SystemState): Promise<void> {
    const state: MachineState = { id, ...reading };
    const [row] = await tx.sql<{ is_new: boolean }[]>`
      insert into machine_states (machine_id, state) values (${id}, ${JSON.stringify(state)}::text::json)
      on conflict (machine_id) do update set state = excluded.state
      returning xmax = 0 as is_new`;
    tx.publish(MACHINE_STATE, state, row?.is_new ?? false);
  }

  async remove(tx: Transaction, id: number): Promise<void> {
    const { count } = await tx.sql`delete from machine_states where machine_id = ${id}`;
    if (count > 0) tx.publishDelete(MACHINE_STATE, id);
  }
}
