import { setTimeout as delay } from 'node:timers/promises';
import type { Alerts } from '../features/alerts/types.js';
import { machineStateRoutes } from '../servers/api/routes/machine-states.js';
import { poolRoutes } from '../servers/api/routes/pools.js';
import type { Core } from './core.js';
import type { Disks } from '../features/disks/disks.js';
import { definePoolActions } from '../features/health/alerts/buttons.js';
import { HealthAlerts } from '../features/health/alerts/watch.js';
import { announceReadings } from '../features/health/announce.js';
import { History } from '../features/health/history.js';
import { MachineStates } from '../features/health/machine-states.js';
import { SystemMonitor } from '../features/health/monitor.js';
import { PoolControl } from '../features/health/pools/control.js';
import type { PoolMemory } from '../features/health/pools/memory.js';
import { loadPoolMemory } from '../features/health/pools/storage.js';
import { Recorder } from '../features/health/recorder.js';
import { schedulePolls } from '../features/health/schedule.js';
import type { SystemState, SystemStateSource } from '../features/health/types.js';
import { Archive } from '../features/logs/archive.js';
import { HostLog } from '../features/logs/host-log.js';
import { alertOnFailures } from '../features/snapshots/lpreserver-log/alerts.js';
import { preserverDraft } from '../features/snapshots/lpreserver-log/event.js';
import { type Cursor, LogFollower } from '../features/snapshots/lpreserver-log/follower.js';
import { logsClass } from '../servers/sysadm/classes/logs.js';
import { zfsClass } from '../servers/sysadm/classes/zfs.js';
import { lifePreserverTopic } from '../servers/sysadm/topics/life-preserver.js';
import { systemStateTopic } from '../servers/sysadm/topics/system-state.js';
import type { ApiDeps } from './api.js';
import { startDisks } from './disks.js';

/** The ports wait this long for the first reading, so that even the first subscriber is greeted with one. */
const FIRST_READING_MS = 1000;
const CURSOR_KEY = 'lpreserver-log';

export interface HealthDeps {
  readonly disks: Disks;
  readonly system: SystemStateSource;
}

type Earlier = ApiDeps & { readonly alerts: Alerts };

export async function startHealth(core: Core, deps: Earlier): Promise<HealthDeps> {
  const { sysadm, settings, log } = core;
  serveLogs(core);
  const { system, memory } = await watchSystem(core, deps);
  const pools = new PoolControl(system, memory);
  definePoolActions(deps.alerts, pools);
  deps.api.addRoutes(poolRoutes(pools));
  const { disks, advisor } = await startDisks(core, { ...deps, system, pools });
  // Asking the watcher at each reading would parse the certificate each time.
  const certificate = { expiresAt: core.certificate.expiresAt };
  core.certificate.onChange(() => (certificate.expiresAt = core.certificate.expiresAt));
  new HealthAlerts({ alerts: deps.alerts, system, memory, advisor, certificate, settings, log });
  followPreserverLog(core, deps.alerts);

  sysadm.describeTopic('system-state', systemStateTopic(system));
  sysadm.describeTopic('life-preserver', lifePreserverTopic);
  sysadm.addClass(zfsClass(system));
  return { system, disks };
}

function serveLogs({ store, machine, settings, sysadm, lifecycle, onLog, clock }: Core): void {
  const hostLog = new HostLog(store, machine.id, settings, clock);
  onLog((level, line) => hostLog.add(level, line));
  lifecycle.onStop(() => hostLog.flush());
  sysadm.addClass(logsClass(new Archive(store, machine.id, hostLog), sysadm));
}

async function watchSystem(
  core: Core,
  { api, machines, alerts }: Earlier,
): Promise<{ system: SystemStateSource; memory: PoolMemory }> {
  const { store, settings, batcher, hostState, lifecycle, log } = core;
  const machineId = core.machine.id;
  const [states, history] = [new MachineStates(store), new History(store, core.clock)];
  let earlier: SystemState | undefined;
  await store.onceUp(async () => (earlier = await states.get(machineId)));
  const memory = await loadPoolMemory(core, () => earlier?.pools ?? []);
  const system = new SystemMonitor({ settings, log, earlier, memory });
  const recorder = new Recorder({ store, machineId, states, history, log });

  await announceReadings(system, { batcher, hostState, alerts, log });
  system.onReading((state) => recorder.record(state));
  machines.onDelete((tx, id) => states.remove(tx, id));
  api.addRoutes(machineStateRoutes({ states, history, system, machineId }));

  let stopPolls: (() => void) | undefined;
  const startPolls = (): void => {
    stopPolls?.();
    stopPolls = schedulePolls(settings.STATE_POLL_SECONDS, () => void system.poll());
  };
  lifecycle.onReady(async () => {
    const firstReading = system.poll().then(() => store.unlessDown(recorder.flush()));
    startPolls();
    await Promise.race([firstReading, delay(FIRST_READING_MS, undefined, { ref: false })]);
  });
  lifecycle.onReload(startPolls);
  lifecycle.onStop(() => {
    stopPolls?.();
    system.stop();
    return store.unlessDown(recorder.flush());
  });
  return { system, memory };
}

/** Its place in the log is committed with the events, so it needs the database. */
function followPreserverLog(core: Core, alerts: Alerts): void {
  const { settings, store, batcher, events, hostState, lifecycle, log } = core;
  if (settings.LP_LOG === '') return;
  let follower: LogFollower | undefined;
  let isStopped = false;
  const start = async (): Promise<void> => {
    const stored = await hostState.get<Cursor>(CURSOR_KEY);
    if (isStopped || follower) return;
    follower = new LogFollower({
      path: settings.LP_LOG,
      stored,
      async announce(lines, cursor) {
        const drafts = lines.map(({ event }) => preserverDraft(event));
        await batcher.announce(drafts, (tx) => hostState.set(tx, CURSOR_KEY, cursor));
        alertOnFailures(alerts, lines);
      },
      reportProgress: (event) => events.sendLive(preserverDraft(event)),
      log,
    });
    await follower.start();
  };
  lifecycle.onReady(() => store.onceUp(start));
  lifecycle.onStop(() => {
    isStopped = true;
    return follower?.stop();
  });
}
