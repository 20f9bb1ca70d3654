import { randomUUID } from 'node:crypto';
import { hostname } from 'node:os';
import { join } from 'node:path';
import { readTextIfPresent, writeFileAtomically } from '../common/files.js';
import type { Store } from '../store/store.js';

export interface OwnMachine {
  readonly id: number;
  readonly name: string;
}

/** A file, not the host name, says which machine this is, since names change and repeat. */
function ownUid(stateDir: string): string {
  const file = join(stateDir, 'machine-id');
  const stored = readTextIfPresent(file)?.trim();
  if (stored) return stored;
  const uid = randomUUID();
  writeFileAtomically(file, `${uid}\n`);
  return uid;
}

/** Finds this daemon's row in `machines`, and makes it at the first start. */
export function registerMachine(store: Store, stateDir: string): Promise<OwnMachine> {
  const uid = ownUid(stateDir);
  return store.write(async (tx) => {
    const [known] = await tx.sql<OwnMachine[]>`select id, name from machines where uid = ${uid}`;
    if (known !== undefined) return known;
    const [machine] = await tx.sql<[OwnMachine]>`
      insert into machines (uid, name) values (${uid}, ${hostname()}) returning id, name, description, archived`;
    tx.publish({ type: 'Machine', level: 'audit' }, machine, true);
    return machine;
  });
}
