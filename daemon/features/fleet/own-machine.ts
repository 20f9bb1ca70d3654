import { existsSync } from 'node:fs';
import { hostname } from 'node:os';
import { join } from 'node:path';
import type { LocalCopy } from '../../platform/store/local-copy.js';
import type { Store } from '../../platform/store/store.js';
import { findOwnMachine, type OwnMachine, registerMachine } from '../machines/register.js';

const LOCAL_NAME = 'machine';
/** No row has it. */
const UNKNOWN_ID = 0;

export function hasRunBefore(stateDir: string): boolean {
  return existsSync(join(stateDir, 'machine-id'));
}

/** Which machine this is, for a start without the database. */
export function rememberedMachine(local: LocalCopy): OwnMachine {
  return local.get<OwnMachine>(LOCAL_NAME) ?? { id: UNKNOWN_ID, name: hostname() };
}

/** True after a start with neither the database nor a local copy. */
export function isUnknownMachine({ id }: OwnMachine): boolean {
  return id === UNKNOWN_ID;
}

/** Finds or makes this daemon's row. A local copy of another database's data is dropped, except for `kept`. */
export async function confirmMachine(
  store: Store,
  local: LocalCopy,
  { stateDir, kept }: { stateDir: string; kept: readonly string[] },
): Promise<{ machine: OwnMachine; isAsRemembered: boolean }> {
  const found = await findOwnMachine(store.sql, stateDir);
  const isAsRemembered = found?.id === rememberedMachine(local).id;
  if (!isAsRemembered) for (const name of local.names()) if (!kept.includes(name)) local.set(name, undefined);
  const machine = found ?? (await registerMachine(store, stateDir));
  local.set(LOCAL_NAME, machine);
  return { machine, isAsRemembered };
}
