import { randomUUID } from 'node:crypto';
import { Refusal } from '../../common/errors.js';
import { phrase } from '../../common/phrase.js';
import type { Store } from '../../platform/store/store.js';
import type { Actor } from '../audit/types.js';
import { isUnderWay, type JoinRecord, readJoinRecord, writeJoinRecord } from './record.js';
import { removeOldLocalCopy } from './state-files.js';
import { describeFailure, describeUrl, withFleet } from './fleet-database.js';
import { refuseClashes, survey } from './plan.js';
import type { JoinPlan, JoinRequest } from './types.js';

export interface JoinDeps {
  readonly store: Store;
  readonly stateDir: string;
  /** Stores the outcome of the join before, if that is still to do. */
  recordOutcome(): Promise<void>;
  /** Refuses if the daemon would not start again. */
  restart(username: string): Promise<void>;
}

/** The dry run. It changes neither database. */
export async function planJoin({ store }: JoinDeps, { url, merge }: JoinRequest): Promise<JoinPlan> {
  // So that trouble with this host's database is not blamed on the fleet's.
  await store.sql`select`;
  try {
    return (await withFleet(url, (fleet) => survey(store.sql, fleet, merge))).plan;
  } catch (error) {
    if (error instanceof Refusal) throw error;
    throw new Refusal(
      'failedDependency',
      phrase`Cannot read the database ${describeUrl(url)}: ${describeFailure(error, url)}`,
    );
  }
}

/** If the dry run finds nothing in the way, notes the request and restarts the daemon, whose next start carries it out. */
export async function requestJoin(
  deps: JoinDeps,
  request: JoinRequest,
  { username, credential, level }: Actor,
  address: string,
): Promise<JoinRecord> {
  refuseClashes(await planJoin(deps, request));
  await deps.recordOutcome();
  if (isUnderWay(readJoinRecord(deps.stateDir)))
    throw new Refusal('conflict', phrase`A join is under way already`);
  const record: JoinRecord = {
    ...request,
    id: randomUUID(),
    step: 'requested',
    database: describeUrl(request.url),
    actor: { username, credential, level },
    address,
    requestedAt: Date.now(),
  };
  removeOldLocalCopy(deps.stateDir);
  writeJoinRecord(deps.stateDir, record);
  await deps.restart(username).catch((error: unknown) => {
    writeJoinRecord(deps.stateDir, {
      ...record,
      step: 'failed',
      url: '',
      error: describeFailure(error, request.url),
    });
    throw error;
  });
  return record;
}
