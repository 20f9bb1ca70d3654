import type { ISql } from 'postgres';
import { COPY_SETTINGS, listTables, quoteName } from '../../platform/store/backup/tables.js';
import type { Sql } from '../../platform/store/connect.js';
import { migrate } from '../../platform/store/migrate.js';
import { Transaction } from '../../platform/store/transaction.js';
import { copyTables } from './copy.js';
import { appendEvents } from './events.js';
import { withFleet } from './fleet-database.js';
import { type IdMap, mapId, reserveIds } from './ids.js';
import { hasOurTables, refuseClashes, survey } from './plan.js';
import { publishAdded } from './publish.js';
import { CARRIED } from './tables.js';
import type { JoinRequest } from './types.js';

/** "join" in ASCII. Hosts join one after the other. */
const JOIN_LOCK = 0x6a6f696e;
/** In `host_state`, the id of the join that brought the machine. */
const JOIN_KEY = 'joined';
const ASK_SECONDS = 10;

interface Attempt extends JoinRequest {
  readonly id: string;
}

/** Holds off a command on the host, whose change would stay behind. */
async function freeze(own: ISql): Promise<void> {
  const names = (await listTables(own)).map(({ name }) => quoteName(name));
  await own.unsafe(`${COPY_SETTINGS}; lock table ${names.join(', ')} in share mode`).simple();
}

/**
 * Copies a host's rows into the fleet's database, in one transaction there. Its own database is only read.
 * If this rejects after `beforeCommit` was called, only `hasCommitted` can tell what became of it.
 */
export function transfer(source: Sql, attempt: Attempt, beforeCommit: (ids: IdMap) => void): Promise<void> {
  return withFleet(attempt.url, async (pool, onProgress) => {
    if (!(await hasOurTables(pool))) await migrate(pool);
    await source.begin(async (own) => {
      await freeze(own);
      await pool.begin(async (fleet) => {
        await fleet`select pg_advisory_xact_lock(${JOIN_LOCK})`;
        await fleet`set local statement_timeout = 0`;
        const { host, plan, comparison } = await survey(own, fleet, attempt.merge);
        refuseClashes(plan);
        onProgress();

        const ids = { offsets: await reserveIds(own, pool, Object.keys(CARRIED)), merged: comparison.merged };
        const machineId = mapId(ids, 'machines', host.id);
        const context = {
          ids,
          machineId,
          isFirstHost: plan.hosts === 0,
          droppedOptions: comparison.droppedOptions,
        };
        const ends = { own, fleet, onProgress };
        await copyTables(ends, context);
        await fleet`
          insert into host_state (machine_id, key, value) values (${machineId}, ${JOIN_KEY}, to_json(${attempt.id}::text))
          on conflict (machine_id, key) do update set value = excluded.value`;

        const tx = new Transaction(fleet);
        await publishAdded(tx, context);
        await appendEvents(ends, context);
        await tx.append(machineId);
        // A single host stops its heartbeat, and the others must not take it for dead before its next.
        await fleet`update heartbeats set beat_at = clock_timestamp() where machine_id = ${machineId}`;
        beforeCommit(ids);
      });
    });
  });
}

export function hasCommitted({ url, id }: Attempt): Promise<boolean> {
  const ask = (pool: Sql): Promise<boolean> =>
    pool.begin(async (fleet) => {
      // The commit may still be on its way.
      await fleet`select pg_advisory_xact_lock(${JOIN_LOCK})`;
      return (
        (await fleet`select from host_state where key = ${JOIN_KEY} and value::text = ${JSON.stringify(id)}`)
          .length > 0
      );
    });
  return withFleet(url, ask, ASK_SECONDS);
}
