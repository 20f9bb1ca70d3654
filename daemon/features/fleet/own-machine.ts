import { existsSync } from 'node:fs';
import { hostname } from 'node:os';
import { join } from 'node:path';
import type { LocalCopy } from '../../platform/store/local-copy.js';
import type { Store } from '../../platform/store/store.js';
import { findOwnMachine, type OwnMachine, registerMachine } from '../machines/register.js';

const LOCAL_NAME = 'machine';
/** No row has it. */
const UNKNOWN_ID = -1;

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

/** False if the database has no row for this daemon, or another one than the local copy was made for. */
export async function isAsRemembered(store: Store, local: LocalCopy, stateDir: string): Promise<boolean> {
  return (await findOwnMachine(store.sql, stateDir))?.id === rememberedMachine(local).id;
}

/** Finds or makes this daemon's row, and remembers it. */
export async function rememberMachine(store: Store, local: LocalCopy, stateDir: string): Promise<void> {
  local.set(LOCAL_NAME, await registerMachine(store, stateDir));
}
