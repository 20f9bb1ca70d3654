import type { Fragment, ISql } from 'postgres';
import { Refusal } from '../../common/errors.js';
import { phrase, quote } from '../../common/phrase.js';
import type { Model } from '../../platform/store/journal/types.js';
import type { Store, Transaction } from '../../platform/store/store.js';

export const MACHINE_MODEL: Model = { type: 'Machine', level: 'audit' };

export interface MachineFields {
  readonly name: string;
  readonly description: string;
  readonly archived: boolean;
}

export interface Machine extends MachineFields {
  readonly id: number;
  /** Whether its daemon's heartbeat is heard; null for a machine that has no daemon. */
  readonly online: boolean | null;
  /** The last heartbeat of a machine that is not online, in UNIX seconds. */
  readonly silent_since: number | null;
}

export function machineColumns(sql: ISql): Fragment {
  return sql`id, name, description, archived, online, round(extract(epoch from silent_since), 3)::float8 as silent_since`;
}

type Hook<Value> = (tx: Transaction, value: Value) => Promise<unknown>;

/** The hosts of the fleet, and any other machines that users keep a record of. */
export class Machines {
  readonly #store: Store;
  readonly #deleteHooks: Hook<number>[] = [];
  readonly #updateHooks: Hook<Machine>[] = [];

  constructor(store: Store) {
    this.#store = store;
  }

  /** Runs in the deleting transaction, before the row goes, to delete and publish what belongs to the machine. */
  onDelete(hook: Hook<number>): void {
    this.#deleteHooks.push(hook);
  }

  /** Runs in the transaction that changed a machine. */
  onUpdate(hook: Hook<Machine>): void {
    this.#updateHooks.push(hook);
  }

  async list(): Promise<Machine[]> {
    const { sql } = this.#store;
    return await sql<Machine[]>`select ${machineColumns(sql)} from machines order by id`;
  }

  async get(id: number): Promise<Machine | undefined> {
    const { sql } = this.#store;
    return (await sql<Machine[]>`select ${machineColumns(sql)} from machines where id = ${id}`)[0];
  }

  create(fields: MachineFields): Promise<Machine> {
    return this.#store.write(async (tx) => {
      const [machine] = await tx.sql<
        [Machine]
      >`insert into machines ${tx.sql(fields)} returning ${machineColumns(tx.sql)}`;
      tx.publish(MACHINE_MODEL, machine, true);
      return machine;
    });
  }

  update(id: number, patch: Partial<MachineFields>): Promise<Machine | undefined> {
    if (Object.keys(patch).length === 0) return this.get(id);
    return this.#store.write(async (tx) => {
      const [machine] = await tx.sql<Machine[]>`
        update machines set ${tx.sql(patch)} where id = ${id} returning ${machineColumns(tx.sql)}`;
      if (machine !== undefined) await this.changed(tx, machine);
      return machine;
    });
  }

  /** Makes known a row that `tx` has updated. */
  async changed(tx: Transaction, machine: Machine): Promise<void> {
    tx.publish(MACHINE_MODEL, machine, false);
    for (const hook of this.#updateHooks) await hook(tx, machine);
  }

  remove(id: number): Promise<boolean> {
    return this.#store.write(async (tx) => {
      // The lock also keeps new rows from referring to it.
      const [machine] = await tx.sql<
        Machine[]
      >`select name, online from machines where id = ${id} for update`;
      if (machine === undefined) return false;
      if (machine.online) {
        throw new Refusal(
          'conflict',
          phrase`The daemon of ${quote(machine.name)} is online. Stop it before you delete its machine`,
        );
      }
      for (const hook of this.#deleteHooks) await hook(tx, id);
      await tx.sql`delete from machines where id = ${id}`;
      tx.publishDelete(MACHINE_MODEL, id);
      return true;
    });
  }
}
