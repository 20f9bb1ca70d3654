import { join } from 'node:path';
import { readTextIfPresent, writeFileAtomically } from '../common/files.js';
import type { HostState } from '../store/host-state.js';
import type { Store } from '../store/store.js';
import { addApiKey, generateApiKey, USER_MODEL } from './api-keys.js';

export function adminKeyFile(stateDir: string): string {
  return join(stateDir, 'admin.key');
}

/** At a machine's first start, makes the user `admin` and a key for it. A key that was revoked later stays revoked. */
export async function createFirstAdmin(store: Store, hostState: HostState, stateDir: string): Promise<void> {
  if (await hostState.get('admin-key-made')) return;
  // The file comes first: a crash in between must not leave a key that nobody knows.
  const file = adminKeyFile(stateDir);
  const left = readTextIfPresent(file)?.trim() ?? '';
  const key = /^dh_[\w-]{43}$/.test(left) ? left : generateApiKey();
  writeFileAtomically(file, `${key}\n`);
  await store.write(async (tx) => {
    const [{ is_new: isNew, ...user }] = await tx.sql<[{ id: number; is_new: boolean }]>`
      insert into users (username, access_level) values ('admin', 'admin')
      on conflict (username) do update set access_level = 'admin'
      returning id, username, access_level, xmax = 0 as is_new`;
    tx.publish(USER_MODEL, user, isNew);
    await addApiKey(tx, user.id, key, 'admin.key');
    await hostState.set(tx, 'admin-key-made', true);
  });
}
