import type { Alerts } from '../features/alerts/types.js';
import { showDiskAlerts } from '../features/disks/alerts.js';
import { Disks } from '../features/disks/disks.js';
import { DiskHistory } from '../features/disks/history.js';
import { DiskLister } from '../features/disks/lister.js';
import { diskOf } from '../features/disks/membership.js';
import { DiskRegistry } from '../features/disks/registry.js';
import { DiskAdvisor } from '../features/disks/replace/advisor.js';
import { PoolRepair } from '../features/disks/replace/repair.js';
import { hasPath, type Replacement, Replacements } from '../features/disks/replace/replacements.js';
import { SpareStock } from '../features/disks/replace/stock.js';
import { type SelfTestSchedule, SelfTestSchedules } from '../features/disks/self-test-schedules.js';
import { SelfTests } from '../features/disks/self-tests.js';
import { SmartPoller } from '../features/disks/smart-poller.js';
import type { DiskRecord } from '../features/disks/types.js';
import { MirroredValue } from '../features/health/mirrored-value.js';
import type { PoolControl } from '../features/health/pools/control.js';
import { slowPeriodMs } from '../features/health/schedule.js';
import type { RepairAdvisor, SystemStateSource } from '../features/health/types.js';
import { Timetable } from '../features/scheduling/timetable.js';
import { readPools } from '../platform/host/zpool/read.js';
import { isOutage } from '../platform/store/outage.js';
import { diskRoutes } from '../servers/api/routes/disks.js';
import { poolRepairRoutes } from '../servers/api/routes/pool-repair.js';
import type { ApiDeps } from './api.js';
import type { Core } from './core.js';

interface Deps extends ApiDeps {
  readonly alerts: Alerts;
  readonly system: SystemStateSource;
  readonly pools: PoolControl;
}

interface Listed {
  readonly registry: DiskRegistry;
  readonly lister: DiskLister;
}

export async function startDisks(core: Core, deps: Deps): Promise<{ disks: Disks; advisor: RepairAdvisor }> {
  const registry = new DiskRegistry();
  const stored = new MirroredValue<DiskRecord[]>('disks', core);
  registry.onChange(() => stored.set(registry.all()));
  await stored.load((records) => registry.adopt(records));
  const listed = { registry, lister: new DiskLister(registry, deps.system, core.settings) };
  return { disks: await watchDisks(core, deps, listed), advisor: await serveRepairs(core, deps, listed) };
}

async function watchDisks(core: Core, deps: Deps, { registry, lister }: Listed): Promise<Disks> {
  const { store, settings, log } = core;
  const { api, alerts, system } = deps;
  const history = new DiskHistory(store, core.machine.id, core.clock);
  const poller = new SmartPoller(registry, settings, (record) => {
    history
      .add(record)
      .catch((err: unknown) => isOutage(err) || log.error({ err }, 'Cannot store the history of a disk'));
  });
  const selfTests = new SelfTests({ registry, poller, system, settings });
  const disks = new Disks(registry, lister, poller, settings);
  api.addRoutes(
    diskRoutes({ disks, history, selfTests, schedules: await scheduleSelfTests(core, deps, selfTests) }),
  );
  if (!settings.WATCH_DISKS) return disks;

  const showAlerts = (): void => {
    const records = registry.all();
    // A host that has never listed a disk, such as a jail, has none to lose sight of.
    const listingError = lister.failures > 1 && records.length > 0 ? lister.error : '';
    showDiskAlerts(
      alerts,
      { records, listingError, isForgotten: (id) => registry.isForgotten(id) },
      settings,
    );
  };
  registry.onChange(showAlerts);
  system.onReading(() => {
    void lister.update(slowPeriodMs(settings)).then(() => {
      showAlerts();
      poller.poll();
      return selfTests.startQueued();
    });
  });
  return disks;
}

async function scheduleSelfTests(
  core: Core,
  { options }: Deps,
  selfTests: SelfTests,
): Promise<SelfTestSchedules> {
  const { settings, lifecycle, log } = core;
  const stored = new MirroredValue<SelfTestSchedule[]>('self-tests', core);
  const schedules = new SelfTestSchedules(
    new Timetable(options),
    (kind) => selfTests.queueAll(kind),
    (all) => stored.set(all),
  );
  let adopting = Promise.resolve();
  await stored.load((all) => {
    adopting = adopting
      .then(() => schedules.adopt(all))
      .catch((err: unknown) => log.error({ err }, 'Cannot read the schedules of self-tests'));
  });
  await adopting;
  options.onChange((key) => {
    if (key === 'timezone') void schedules.scheduler.reschedule();
  });
  if (settings.WATCH_DISKS) lifecycle.onReady(() => schedules.scheduler.start());
  lifecycle.onStop(() => schedules.scheduler.stop());
  return schedules;
}

async function serveRepairs(core: Core, deps: Deps, { registry, lister }: Listed): Promise<RepairAdvisor> {
  const { store, local, settings, log } = core;
  const { api, alerts, system, pools } = deps;
  const stock = new SpareStock(store, alerts);
  const stored = new MirroredValue<Replacement[]>('replacements', core);
  const replacements = new Replacements({
    store,
    stock,
    alerts,
    log,
    isNewDevice: ({ pool, new_device, new_serial }, device) =>
      hasPath(device, new_device) || diskOf(registry.all(), pool, device)?.serial === (new_serial || null),
    async readPool(name) {
      await lister.update(0);
      return (await readPools(settings.ZPOOL_TIMEOUT_SECONDS * 1000)).find((pool) => pool.name === name);
    },
    save: (all) => stored.set(all),
  });
  await stored.load((all) => replacements.adopt(all));
  system.onReading((state) => void replacements.follow(state.zfs === 'answering' ? state.pools : []));

  const repair = new PoolRepair({ system, pools, registry, lister, stock, replacements, local, settings });
  api.addRoutes(poolRepairRoutes(repair, replacements));
  return new DiskAdvisor(registry, lister, stock);
}
