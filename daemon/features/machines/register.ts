import { randomUUID } from 'node:crypto';
import { hostname } from 'node:os';
import { join } from 'node:path';
import type { ISql } from 'postgres';
import { readTextIfPresent, writeFileAtomically } from '../../common/files.js';
import type { Store } from '../../platform/store/store.js';
import { type Machine, MACHINE_MODEL, machineColumns } from './machines.js';

export interface OwnMachine {
  readonly id: number;
  readonly name: string;
}

/** A file, not the host name, says which machine this is, since names change and repeat. */
function uidFile(stateDir: string): string {
  return join(stateDir, 'machine-id');
}

function readUid(stateDir: string): string {
  return readTextIfPresent(uidFile(stateDir))?.trim() ?? '';
}

export async function findOwnMachine(sql: ISql, stateDir: string): Promise<OwnMachine | undefined> {
  return (await sql<OwnMachine[]>`select id, name from machines where uid = ${readUid(stateDir)}`)[0];
}

/** Finds this daemon's row in `machines`, and makes it at the first start. */
export async function registerMachine(store: Store, stateDir: string): Promise<OwnMachine> {
  const known = await findOwnMachine(store.sql, stateDir);
  if (known !== undefined) return known;
  if (readUid(stateDir) === '') writeFileAtomically(uidFile(stateDir), `${randomUUID()}\n`);
  return store.write(async (tx) => {
    const [machine] = await tx.sql<[Machine]>`
      insert into machines (uid, name) values (${readUid(stateDir)}, ${hostname()}) returning ${machineColumns(tx.sql)}`;
    tx.publish(MACHINE_MODEL, machine, true);
    return { id: machine.id, name: machine.name };
  });
}
