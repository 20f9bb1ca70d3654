import type { Authenticator } from '../features/auth/authenticator.js';
import type { EventBatcher } from '../platform/store/journal/event-batcher.js';
import type { Hub } from '../platform/store/journal/hub.js';
import type { OwnMachine } from '../features/machines/register.js';
import type { CertificateWatcher } from '../platform/net/certificate.js';
import type { Router } from '../platform/net/router.js';
import type { Clock } from '../platform/process/clock.js';
import type { ServiceContext } from '../platform/process/service.js';
import type { Database } from '../platform/store/database.js';
import type { HostState } from '../platform/store/host-state.js';
import type { LocalCopy } from '../platform/store/local-copy.js';
import type { Store } from '../platform/store/store.js';
import type { SysadmServer } from '../servers/sysadm/server.js';

/** What every feature is built from. Only app/ sees it; a feature is given just what it needs. */
export interface Core extends ServiceContext {
  readonly version: string;
  readonly machine: OwnMachine;
  readonly certificate: CertificateWatcher;
  readonly clock: Clock;
  readonly local: LocalCopy;
  readonly database: Database;
  readonly store: Store;
  readonly hostState: HostState;
  readonly events: Hub;
  readonly batcher: EventBatcher;
  readonly auth: Authenticator;
  readonly router: Router;
  readonly sysadm: SysadmServer;
}
