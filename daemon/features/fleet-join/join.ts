import type { Logger } from 'pino';
import { SetupError } from '../../common/errors.js';
import { saveJoinedDatabase } from '../../platform/config/joined-database.js';
import type { Settings } from '../../platform/config/schema.js';
import { PrivateDatabase } from '../../platform/store/backup/recovery/private-database.js';
import { setClusterAside } from '../../platform/store/backup/recovery/replace.js';
import { connect } from '../../platform/store/connect.js';
import { databaseAddress } from '../../platform/store/open.js';
import { toRow } from '../audit/rows.js';
import { apiKeyCredential, keyIdOf } from '../auth/api-keys.js';
import { describeFailure } from './fleet-database.js';
import { mapId } from './ids.js';
import { isUnderWay, type JoinRecord, writeJoinRecord } from './record.js';
import { mapLocalCopy, mapOrderFiles, removeOldLocalCopy } from './state-files.js';
import { hasCommitted, transfer } from './transfer.js';

/** A stop takes 75 s at most. A request that is older was not followed by its restart, and must not run by surprise. */
const REQUEST_LIFE_MS = 300_000;
const CUT_OFF = 'The daemon was stopped before it had finished';

/**
 * A join, from the request to the fleet's database. It runs at a start, before any feature does, so nothing changes
 * meanwhile. The one commit in the fleet's database decides: before it this host is untouched, and after it any start
 * finishes the rest.
 */
export class Join {
  readonly #settings: Settings;
  readonly #log: Logger;
  #record: JoinRecord;
  /** Why the state directory could not be changed after the commit. */
  #trouble: string | undefined;

  constructor(record: JoinRecord, settings: Settings, log: Logger) {
    this.#record = record;
    this.#settings = settings;
    this.#log = log;
  }

  /** Never rejects. If the outcome is still open afterwards, the daemon starts without a database: see `settle`. */
  async run(): Promise<void> {
    const { step, requestedAt } = this.#record;
    try {
      if (step === 'requested' && Math.abs(Date.now() - requestedAt) < REQUEST_LIFE_MS) await this.#copy();
      await this.#learnOutcome();
      if (this.#record.step === 'committed') await this.#switchOver();
    } catch (error) {
      const reason = describeFailure(error, this.#record.url);
      if (this.#record.step === 'committed') this.#trouble = reason;
      this.#log.error(`The join has not ended: ${reason}`);
      this.#noteIfWritable({ error: reason });
    }
  }

  /** Rejects while either database may be the wrong one. True if this host has joined, and must restart to finish. */
  async settle(): Promise<boolean> {
    if (!isUnderWay(this.#record)) return false;
    const { url, database } = this.#record;
    if (this.#trouble !== undefined)
      throw new SetupError(
        `This host has joined the fleet at ${database}. Fix this, and restart: ${this.#trouble}`,
      );
    await this.#learnOutcome().catch((error: unknown) => {
      const reason = describeFailure(error, url);
      throw new SetupError(`Only ${database} can tell whether this host has joined its fleet: ${reason}`);
    });
    return this.#record.step === 'committed';
  }

  async #copy(): Promise<void> {
    const settings = this.#settings;
    let cluster: PrivateDatabase | undefined;
    const own = connect(databaseAddress(settings));
    try {
      this.#save({ step: 'copying' });
      this.#log.info(`Joining the fleet at ${this.#record.database}`);
      if (settings.DATABASE_URL === '') cluster = await PrivateDatabase.start(settings, this.#log);
      await transfer(own, this.#record, (ids) => this.#save({ step: 'committing', ids }));
      this.#save({ step: 'committed' });
    } catch (error) {
      this.#record = { ...this.#record, error: describeFailure(error, this.#record.url) };
    } finally {
      await own.end({ timeout: 0 });
      await cluster?.stop();
    }
  }

  async #learnOutcome(): Promise<void> {
    const { step, error = CUT_OFF } = this.#record;
    if (step === 'committed') return;
    if (step === 'committing' && (await hasCommitted(this.#record))) return this.#save({ step: 'committed' });
    this.#log.error(`The join failed, and this host is as it was: ${error}`);
    // In memory first: a full disk must not keep the daemon from its own database.
    this.#record = { ...this.#record, step: 'failed', url: '' };
    this.#end({ step: 'failed', error, ids: undefined });
  }

  async #switchOver(): Promise<void> {
    const { STATE_DIR: stateDir, DATABASE_URL: formerUrl } = this.#settings;
    const { url, database, ids = { offsets: {}, merged: {} } } = this.#record;
    mapLocalCopy(stateDir, ids);
    mapOrderFiles(stateDir, ids);
    if (formerUrl !== url) saveJoinedDatabase(stateDir, url, formerUrl);
    Object.assign(this.#settings, { DATABASE_URL: url });
    await setClusterAside(stateDir);
    this.#end({ step: 'joined', error: undefined });
    removeOldLocalCopy(stateDir);
    this.#log.info(`Joined the fleet at ${database}`);
  }

  #end(changes: Pick<JoinRecord, 'step' | 'error' | 'ids'>): void {
    const { actor, address, database, merge, ids } = { ...this.#record, ...changes };
    const keyId =
      ids && actor.credential?.startsWith('key:') && mapId(ids, 'api_keys', keyIdOf(actor.credential));
    const audit = toRow({
      ...{ kind: 'change', address, object: database, reason: changes.error },
      actor: keyId ? { ...actor, credential: apiKeyCredential(keyId) } : actor,
      action: 'fleet join',
      summary: 'Join a fleet',
      outcome: changes.step === 'joined' ? 'succeeded' : 'failed',
      new: ids && {
        merge,
        id_offsets: Object.fromEntries(Object.entries(ids.offsets).filter(([, by]) => by > 0)),
      },
    });
    this.#save({ ...changes, url: '', audit });
  }

  #noteIfWritable(changes: Partial<JoinRecord>): void {
    try {
      this.#save(changes);
    } catch {
      // The log has it.
    }
  }

  #save(changes: Partial<JoinRecord>): void {
    const record = { ...this.#record, ...changes };
    writeJoinRecord(this.#settings.STATE_DIR, record);
    this.#record = record;
  }
}
