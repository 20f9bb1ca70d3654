import { BUS_PATH, EventBus, NOT_AN_UPGRADE } from '../servers/api/bus/event-bus.js';
import { BusFormats } from '../servers/api/bus/format.js';
import { ApiServer } from '../servers/api/server.js';
import { ErrorReplies } from '../servers/api/error-replies.js';
import { RouteTable } from '../servers/api/route-table.js';
import { activityRoutes } from '../servers/api/routes/activity.js';
import { auditRoutes } from '../servers/api/routes/audit.js';
import { eventBusRoutes } from '../servers/api/routes/event-bus.js';
import { hostEventRoutes } from '../servers/api/routes/host-events.js';
import { HostEvents } from '../servers/api/host-events.js';
import { machineRoutes } from '../servers/api/routes/machines.js';
import { optionRoutes } from '../servers/api/routes/options.js';
import { serverRoutes } from '../servers/api/routes/server.js';
import { userRoutes } from '../servers/api/routes/users.js';
import type { Api } from '../servers/api/types.js';
import type { AuditRecorder } from '../features/audit/types.js';
import { HostRequests } from '../features/fleet/requests/host-requests.js';
import { UserKeys } from '../features/auth/user-keys.js';
import { Users } from '../features/auth/users.js';
import { startAuditTrail } from './audit.js';
import type { Core } from './core.js';
import { Machines } from '../features/machines/machines.js';
import { CurrentOptions } from '../features/options/current-options.js';
import { OptionStore } from '../features/options/option-store.js';
import type { Options } from '../features/options/types.js';
import { restartSoon } from '../platform/process/restart-soon.js';
import { Backups } from '../platform/store/backup/backups.js';

export interface ApiDeps {
  readonly api: Api;
  readonly options: Options;
  readonly machines: Machines;
  readonly hosts: HostRequests;
  readonly trail: AuditRecorder;
}

/** The /api server and the event bus, with machines, options, users and backups. */
export async function startApi(core: Core): Promise<ApiDeps> {
  const { store, events, auth, router, log, settings } = core;
  const optionStore = new OptionStore(store);
  const options = new CurrentOptions(optionStore, core.local);
  await store.onceUp(() => options.start(events));
  const machines = new Machines(store);

  const trail = await startAuditTrail(core);
  const table = new RouteTable();
  const errors = new ErrorReplies(options, log);
  const formats = new BusFormats(options);
  const bus = new EventBus(events, auth, formats);
  const hosts = new HostRequests(store, core.machine, log, (request) => router.request(request));
  core.sysadm.reachHostsThrough(hosts);
  router.mount('/api', new ApiServer({ table, auth, options, errors, trail, store, hosts, log }).handle);
  router.mount(BUS_PATH, (request) => errors.reply(request, NOT_AN_UPGRADE, `GET ${BUS_PATH}`));
  router.socket(BUS_PATH, (request) =>
    bus.upgrade(request).catch((error: unknown) => errors.reply(request, error, `GET ${BUS_PATH}`)),
  );

  const api: Api = {
    addRoutes: (routes) => routes.forEach((route) => table.add(route)),
    localizeModel: (type, localize) => void formats.localizers.set(type, localize),
  };
  api.addRoutes([
    ...serverRoutes({
      routes: table.routes,
      backups: new Backups(store.sql, { name: core.machine.name, stateDir: settings.STATE_DIR }, log),
      host: () => hosts.directory.describeOwn(),
      restart: (username) => restartSoon(core, username),
    }),
    ...auditRoutes(store, trail),
    ...activityRoutes(store, trail),
    ...eventBusRoutes(bus),
    ...hostEventRoutes(new HostEvents(events, core.sysadm)),
    ...machineRoutes(machines),
    ...optionRoutes(optionStore),
    ...userRoutes(new Users(store), new UserKeys(store), auth.keyUsage),
  ]);
  core.lifecycle.onStop(() => auth.keyUsage.stop());
  return { api, options, machines, hosts, trail };
}
