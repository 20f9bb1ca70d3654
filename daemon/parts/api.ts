import { BUS_PATH, EventBus, NOT_AN_UPGRADE } from '../api/bus/event-bus.js';
import { BusFormats } from '../api/bus/format.js';
import { ApiDoor } from '../api/door.js';
import { ErrorReplies } from '../api/error-replies.js';
import { RouteTable } from '../api/route-table.js';
import { eventBusRoutes } from '../api/routes/event-bus.js';
import { machineRoutes } from '../api/routes/machines.js';
import { optionRoutes } from '../api/routes/options.js';
import { serverRoutes } from '../api/routes/server.js';
import { userRoutes } from '../api/routes/users.js';
import type { Api } from '../api/types.js';
import { UserKeys } from '../auth/user-keys.js';
import { Users } from '../auth/users.js';
import type { Core } from '../core.js';
import { Machines } from '../machines/machines.js';
import { CurrentOptions } from '../options/current-options.js';
import { OptionStore } from '../options/option-store.js';
import type { Options } from '../options/types.js';
import { restartSoon } from '../process/restart-soon.js';
import { Backups } from '../store/backup/backups.js';

export interface ApiPart {
  readonly api: Api;
  readonly options: Options;
  readonly machines: Machines;
}

/** The /api door and the event bus, with machines, options, users and backups. */
export async function startApi(core: Core): Promise<ApiPart> {
  const { store, events, auth, router, log, settings } = core;
  const optionStore = new OptionStore(store);
  const options = new CurrentOptions(optionStore);
  await options.start(events);
  const machines = new Machines(store);

  const table = new RouteTable();
  const errors = new ErrorReplies(options, log);
  const formats = new BusFormats(options);
  const bus = new EventBus(events, auth, formats);
  router.mount('/api', new ApiDoor(table, auth, options, errors, log).handle);
  router.mount(BUS_PATH, (request) => errors.reply(request, NOT_AN_UPGRADE, `GET ${BUS_PATH}`));
  router.socket(BUS_PATH, (request) =>
    bus.upgrade(request).catch((error: unknown) => errors.reply(request, error, `GET ${BUS_PATH}`)),
  );

  const api: Api = {
    addRoutes: (routes) => routes.forEach((route) => table.add(route)),
    localiseModel: (type, localise) => void formats.localisers.set(type, localise),
  };
  api.addRoutes([
    ...serverRoutes({
      routes: table.routes,
      backups: new Backups(store.sql, { name: core.machine.name, stateDir: settings.STATE_DIR }, log),
      restart: (username) => restartSoon(core, username),
    }),
    ...eventBusRoutes(bus),
    ...machineRoutes(machines),
    ...optionRoutes(optionStore),
    ...userRoutes(new Users(store), new UserKeys(store)),
  ]);
  return { api, options, machines };
}
