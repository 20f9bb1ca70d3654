import { storeRows } from '../features/audit/rows.js';
import { readJoinRecord, writeJoinRecord } from '../features/fleet-join/record.js';
import { InventoryWriter } from '../features/inventory/inventory-writer.js';
import { restartSoon } from '../platform/process/restart-soon.js';
import { fleetJoinRoutes } from '../servers/api/routes/fleet-join.js';
import type { AlertsDeps } from './alerts.js';
import type { ApiDeps } from './api.js';
import type { Core } from './core.js';

/** What a join leaves to the running daemon. Doing it twice does no harm. */
async function afterJoin({ store, machine, settings }: Core, { alerts }: AlertsDeps): Promise<void> {
  const record = readJoinRecord(settings.STATE_DIR);
  if (record?.audit === undefined) return;
  await storeRows(store, machine.id, [JSON.stringify(record.audit)], Infinity);
  const merged = Object.values(record.ids?.merged.inventory_items ?? {});
  if (merged.length > 0) {
    const writer = new InventoryWriter(store, alerts);
    await writer.write((tx) => writer.review(tx, tx.sql`select unnest(${merged}::bigint[])`));
  }
  if (readJoinRecord(settings.STATE_DIR)?.id === record.id)
    writeJoinRecord(settings.STATE_DIR, { ...record, audit: undefined });
}

/** The requests to join a fleet. The join itself runs in `startLocal`. */
export function startFleetJoin(core: Core, deps: ApiDeps & AlertsDeps): Promise<object> {
  const { store, settings, log, lifecycle } = core;
  const restart = (username: string): Promise<void> => restartSoon(core, username);
  const recordOutcome = (): Promise<void> => afterJoin(core, deps);
  deps.api.addRoutes(fleetJoinRoutes({ store, stateDir: settings.STATE_DIR, recordOutcome, restart }));
  lifecycle.onReady(() => {
    store
      .whenUp()
      .then(recordOutcome)
      .catch((err: unknown) =>
        log.warn({ err }, 'The outcome of the join will be recorded at the next start'),
      );
  });
  return Promise.resolve({});
}
