import type { Authenticator } from './auth/authenticator.js';
import type { Announcer } from './events/announcer.js';
import type { Hub } from './events/hub.js';
import type { OwnMachine } from './machines/register.js';
import type { CertificateKeeper } from './net/certificate.js';
import type { Router } from './net/router.js';
import type { ServiceContext } from './process/service.js';
import type { HostState } from './store/host-state.js';
import type { Store } from './store/store.js';
import type { SysadmDoor } from './sysadm/door.js';

/** What every part is built from. Only app.ts and parts/ see it; a subject is given just what it needs. */
export interface Core extends ServiceContext {
  readonly version: string;
  readonly machine: OwnMachine;
  readonly certificate: CertificateKeeper;
  readonly store: Store;
  readonly hostState: HostState;
  readonly events: Hub;
  readonly announcer: Announcer;
  readonly auth: Authenticator;
  readonly router: Router;
  readonly sysadm: SysadmDoor;
}
