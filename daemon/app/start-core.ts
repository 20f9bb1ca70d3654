import { Authenticator } from '../features/auth/authenticator.js';
import { createFirstAdmin } from '../features/auth/first-admin.js';
import { KeyCache } from '../features/auth/key-cache.js';
import { Lockout } from '../features/auth/lockout/lockout.js';
import { Sessions } from '../features/auth/sessions.js';
import { VERSION } from '../common/package.js';
import type { Core } from './core.js';
import { EventBatcher } from '../platform/store/journal/event-batcher.js';
import { Follower } from '../platform/store/journal/follower.js';
import { JournalRetention } from '../platform/store/journal/retention.js';
import type { CertificateWatcher } from '../platform/net/certificate.js';
import { Router } from '../platform/net/router.js';
import type { ServiceContext } from '../platform/process/service.js';
import { HostState } from '../platform/store/host-state.js';
import { SysadmServer } from '../servers/sysadm/server.js';
import type { StoreDeps } from './start-store.js';

/** Builds the journal, the basic logins and the SysAdm server. */
export async function startCore(
  context: ServiceContext & StoreDeps,
  certificate: CertificateWatcher,
): Promise<Core> {
  const { settings, log, lifecycle, store, machine, local, clock } = context;
  const hostState = new HostState(store, machine.id, local);
  await store.onceUp(() => createFirstAdmin(store, hostState, settings.STATE_DIR));

  const follower = new Follower(store, machine.id, log);
  await store.onceUp(() => follower.start());
  const events = follower.hub;
  const batcher = new EventBatcher(store, events, hostState);
  const retention = new JournalRetention(store, events, settings, clock, log);
  lifecycle.onStop(async () => {
    retention.stop();
    await batcher.flush();
    follower.stop();
  });

  const sessions = new Sessions(settings);
  lifecycle.onStop(() => sessions.stop());
  const keys = new KeyCache(store, sessions);
  await store.onceUp(() => keys.start(events));
  const auth = new Authenticator(sessions, keys, new Lockout(settings), log);

  const router = new Router();
  const sysadm = new SysadmServer({ settings, log, auth, events });
  sysadm.mountOn(router);
  return {
    ...context,
    version: VERSION,
    certificate,
    hostState,
    events,
    batcher,
    auth,
    router,
    sysadm,
  };
}
