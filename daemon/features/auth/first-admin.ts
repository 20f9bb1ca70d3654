import { hostname } from 'node:os';
import { join } from 'node:path';
import { writeFileAtomically } from '../../common/files.js';
import type { HostState } from '../../platform/store/host-state.js';
import type { Store } from '../../platform/store/store.js';
import { addApiKey, deleteApiKey, generateApiKey, USER_MODEL } from './api-keys.js';

const ADMIN_KEY_ID = 'admin-key-id';

export function adminKeyFile(stateDir: string): string {
  return join(stateDir, 'admin.key');
}

/** Makes `key` this host's key of the user `admin`, in place of the one before. That user is made an admin. */
export async function installAdminKey(store: Store, hostState: HostState, key: string): Promise<void> {
  const formerId = await hostState.get<number>(ADMIN_KEY_ID);
  await store.write(async (tx) => {
    const [{ is_new: isNew, ...user }] = await tx.sql<[{ id: number; is_new: boolean }]>`
      insert into users (username, access_level) values ('admin', 'admin')
      on conflict (username) do update set access_level = 'admin'
      returning id, username, access_level, xmax = 0 as is_new`;
    tx.publish(USER_MODEL, user, isNew);
    if (formerId !== undefined) await deleteApiKey(tx, formerId);
    await hostState.set(tx, ADMIN_KEY_ID, await addApiKey(tx, user.id, key, `admin.key on ${hostname()}`));
  });
}

/** At a machine's first start, makes the user `admin` and a key for it. A key that was revoked later stays revoked. */
export async function createFirstAdmin(store: Store, hostState: HostState, stateDir: string): Promise<void> {
  if ((await hostState.get(ADMIN_KEY_ID)) !== undefined) return;
  // Always a new key: a file that is there already may be a copy of another host's, or hold a revoked key.
  const key = generateApiKey();
  // The file comes first: a crash in between must not leave a key that nobody knows.
  writeFileAtomically(adminKeyFile(stateDir), `${key}\n`);
  await installAdminKey(store, hostState, key);
}
