import { SnapshotMounts } from '../features/restore/mounts.js';
import { SnapshotFiles } from '../features/restore/snapshot-files.js';
import { snapshotFileRoutes } from '../servers/api/routes/snapshot-files.js';
import type { ApiDeps } from './api.js';
import type { Core } from './core.js';
import type { JobsDeps } from './jobs.js';

export async function startRestore(core: Core, { api, dispatcher }: ApiDeps & JobsDeps): Promise<object> {
  const files = new SnapshotFiles(
    new SnapshotMounts(core.settings.STATE_DIR, core.local, core.log),
    dispatcher,
  );
  api.addRoutes(snapshotFileRoutes(files));
  await core.store.onceUp(() => Promise.resolve(files.start()));
  return {};
}
