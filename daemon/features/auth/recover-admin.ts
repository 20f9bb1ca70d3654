import { SetupError } from '../../common/errors.js';
import { writeFileAtomically } from '../../common/files.js';
import { findOwnMachine } from '../machines/register.js';
import { HostState } from '../../platform/store/host-state.js';
import type { Store } from '../../platform/store/store.js';
import { generateApiKey } from './api-keys.js';
import { adminKeyFile, installAdminKey } from './first-admin.js';

/** Writes a new admin.key, and revokes the one that this host made before. Returns the file. */
export async function recoverAdmin(store: Store, stateDir: string): Promise<string> {
  const machine = await findOwnMachine(store.sql, stateDir);
  if (machine === undefined) throw new SetupError(`No daemon has run in ${stateDir}: give its --state-dir`);
  const key = generateApiKey();
  await installAdminKey(store, new HostState(store, machine.id), key);
  writeFileAtomically(adminKeyFile(stateDir), `${key}\n`);
  return adminKeyFile(stateDir);
}
