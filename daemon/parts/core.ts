import { Authenticator } from '../auth/authenticator.js';
import { createFirstAdmin } from '../auth/first-admin.js';
import { KeyCache } from '../auth/key-cache.js';
import { Lockout } from '../auth/lockout/lockout.js';
import { Sessions } from '../auth/sessions.js';
import { VERSION } from '../common/package.js';
import type { Core } from '../core.js';
import { Announcer } from '../events/announcer.js';
import { Follower } from '../events/follower.js';
import { JournalRetention } from '../events/retention.js';
import { registerMachine } from '../machines/register.js';
import type { CertificateKeeper } from '../net/certificate.js';
import { Router } from '../net/router.js';
import type { ServiceContext } from '../process/service.js';
import { HostState } from '../store/host-state.js';
import { openStore } from '../store/open.js';
import { SysadmDoor } from '../sysadm/door.js';

/** Builds the store, the journal, the basic logins and the SysAdm door. */
export async function startCore(context: ServiceContext, certificate: CertificateKeeper): Promise<Core> {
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
  const announcer = new Announcer(store, events, hostState);
  const retention = new JournalRetention(store, events, settings, log);
  lifecycle.onStop(async () => {
    retention.stop();
    await announcer.flush();
    follower.stop();
  });

  const sessions = new Sessions(settings);
  lifecycle.onStop(() => sessions.stop());
  const keys = new KeyCache(store, sessions);
  await keys.start(events);
  const auth = new Authenticator(sessions, keys, new Lockout(settings), log);

  const router = new Router();
  const sysadm = new SysadmDoor({ settings, log, auth, events });
  sysadm.mountOn(router);
  return {
    ...context,
    version: VERSION,
    machine,
    certificate,
    store,
    hostState,
    events,
    announcer,
    auth,
    router,
    sysadm,
  };
}
