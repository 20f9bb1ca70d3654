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
import { registerMachine } from '../features/machines/register.js';
import type { CertificateWatcher } from '../platform/net/certificate.js';
import { Router } from '../platform/net/router.js';
import type { ServiceContext } from '../platform/process/service.js';
import { HostState } from '../platform/store/host-state.js';
import { openStore } from '../platform/store/open.js';
import { SysadmServer } from '../servers/sysadm/server.js';

/** Builds the store, the journal, the basic logins and the SysAdm server. */
export async function startCore(context: ServiceContext, certificate: CertificateWatcher): Promise<Core> {
  const { settings, log, lifecycle } = context;
  const opened = await openStore(settings, log);
  lifecycle.onStop(() => opened.close());
  const { store } = opened;

  const machine = await registerMachine(store, settings.STATE_DIR);
  store.machineId = machine.id;
  const hostState = new HostState(store, machine.id);
  await createFirstAdmin(store, hostState, settings.STATE_DIR);

  const follower = await Follower.start(store, machine.id, log);
  const events = follower.hub;
  const batcher = new EventBatcher(store, events, hostState);
  const retention = new JournalRetention(store, events, settings, log);
  lifecycle.onStop(async () => {
    retention.stop();
    await batcher.flush();
    follower.stop();
  });

  const sessions = new Sessions(settings);
  lifecycle.onStop(() => sessions.stop());
  const keys = new KeyCache(store, sessions);
  await keys.start(events);
  const auth = new Authenticator(sessions, keys, new Lockout(settings), log);

  const router = new Router();
  const sysadm = new SysadmServer({ settings, log, auth, events });
  sysadm.mountOn(router);
  return {
    ...context,
    version: VERSION,
    machine,
    certificate,
    store,
    hostState,
    events,
    batcher,
    auth,
    router,
    sysadm,
  };
}
