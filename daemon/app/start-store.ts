import { statSync } from 'node:fs';
import { SetupError } from '../common/errors.js';
import { isUnderWay, readJoinRecord } from '../features/fleet-join/record.js';
import {
  hasRunBefore,
  isAsRemembered,
  rememberedMachine,
  rememberMachine,
} from '../features/fleet/own-machine.js';
import { Clock, type ClockRecord } from '../platform/process/clock.js';
import type { ServiceContext } from '../platform/process/service.js';
import { lockWhenWritable } from '../platform/process/state-dir.js';
import { refuseHalfRestored } from '../platform/store/backup/marker.js';
import { Database } from '../platform/store/database.js';
import { LocalCopy } from '../platform/store/local-copy.js';
import { recordSchemaVersion } from '../platform/store/migrate.js';
import type { Core } from './core.js';

const CLOCK = 'clock';

export type StoreDeps = Pick<Core, 'local' | 'clock' | 'database' | 'store' | 'machine'>;

interface LocalDeps extends Pick<Core, 'local' | 'clock'> {
  readonly isFirstRun: boolean;
  readonly holdLock: () => Promise<void>;
}

/** Carries out a join that was asked for or cut off. Gives what must succeed before any database is opened. */
async function runJoin({ settings, log, lifecycle }: ServiceContext): Promise<() => Promise<void>> {
  const record = readJoinRecord(settings.STATE_DIR);
  if (!isUnderWay(record)) return () => Promise.resolve();
  const join = new (await import('../features/fleet-join/join.js')).Join(record, settings, log);
  await join.run();
  return async () => {
    if (!(await join.settle())) return;
    lifecycle.restart();
    throw new SetupError('This host has joined a fleet, and restarts to finish');
  };
}

/** Takes the state directory, and reads what the last run has left in it. */
export async function startLocal(context: ServiceContext): Promise<LocalDeps> {
  const { settings, log, lifecycle } = context;
  const { STATE_DIR: stateDir } = settings;
  const isFirstRun = !hasRunBefore(stateDir);
  // Every start and stop changes the folder, which stands in for a record of the clock until there is one.
  const lastChange = isFirstRun ? undefined : { seenAt: statSync(stateDir).mtimeMs };
  const lock = await lockWhenWritable(stateDir);
  lifecycle.onStop(() => lock.release());
  refuseHalfRestored(stateDir);
  const settleJoin = await runJoin(context);

  const local = new LocalCopy(stateDir, log);
  const clock = new Clock(
    local.get<ClockRecord>(CLOCK) ?? lastChange,
    (record) => local.set(CLOCK, record),
    log,
  );
  lifecycle.onStop(() => {
    clock.stop();
    return local.flush();
  });
  return { local, clock, isFirstRun, holdLock: () => lock.hold().then(settleJoin) };
}

/** A first start needs the database. Any later one goes on without it, as the machine that it was. */
export async function startStore(
  { settings, log, lifecycle }: ServiceContext,
  { local, clock, isFirstRun, holdLock }: LocalDeps,
): Promise<StoreDeps> {
  const database = new Database(settings, log, { holdLock, onReplaced: lifecycle.restart });
  lifecycle.onStop(() => database.close());
  const { store } = database;

  let isInUse = false;
  const confirm = async (): Promise<void> => {
    const isKnown = await isAsRemembered(store, local, settings.STATE_DIR);
    if (!isKnown && !isInUse)
      for (const name of local.names()) if (name !== CLOCK) local.set(name, undefined);
    if (isKnown || !isInUse) await rememberMachine(store, local, settings.STATE_DIR);
    if (isKnown || !isInUse) return;
    log.warn('The database is open; restarting, since this run began without its data');
    lifecycle.restart();
    // The features were built for another machine, so the store must stay down for them.
    await new Promise(() => undefined);
  };
  if (isFirstRun) await database.open().then(confirm);
  else await database.openOrKeepTrying().then(() => store.onceUp(confirm));
  isInUse = true;
  const machine = rememberedMachine(local);
  store.machineId = machine.id;
  await store.onceUp(() => recordSchemaVersion(store.sql, machine.id));
  return { local, clock, database, store, machine };
}
