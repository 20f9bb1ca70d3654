import { randomUUID } from 'node:crypto';
import { Refusal } from '../../../common/errors.js';
import { phrase, quote } from '../../../common/phrase.js';
import type { SecretBox } from '../../../common/secret-box.js';
import { nowInSeconds } from '../../scheduling/zone.js';
import { checkAlertKey } from './alerts.js';
import { type CheckObject, toCheckObject } from './model.js';
import { type CheckMonitor, hashToken, type MonitorDeps } from './monitor.js';
import type { Check, CheckFields, CheckStatus } from './types.js';

export interface ChecksDeps extends MonitorDeps {
  readonly monitor: CheckMonitor;
  readonly secretBox: SecretBox;
  readonly machineId: number;
}

function waitFromNow(): Pick<CheckStatus, 'waiting_since' | 'is_excused' | 'started_at' | 'run_id'> {
  return { waiting_since: Date.now() / 1000, is_excused: false, started_at: null, run_id: null };
}

/** What admins can do with this host's checks. */
export class Checks {
  readonly #deps: ChecksDeps;

  constructor(deps: ChecksDeps) {
    this.#deps = deps;
  }

  list(): CheckObject[] {
    return this.#deps.records.list().map((check) => this.#show(check));
  }

  get(id: number): CheckObject {
    return this.#show(this.#deps.records.get(id));
  }

  /** Those of the other hosts. */
  async elsewhere(): Promise<CheckObject[]> {
    const { records, timetable } = this.#deps;
    const rows = await records.elsewhere();
    for (const { definition } of rows)
      if (definition.frequency !== null) await timetable.learn(definition.frequency);
    return rows.map((row) => toCheckObject(row, row.machineId, timetable));
  }

  ownerOf(id: number): Promise<number | undefined> {
    return this.#deps.records.ownerOf(id);
  }

  /** The secret of its ping URL. Undefined if the key to it is lost; the URL then still works. */
  tokenOf(id: number): string | undefined {
    const { secrets } = this.#deps.records.get(id);
    try {
      return secrets === null ? undefined : this.#deps.secretBox.decrypt<string>(secrets);
    } catch {
      return undefined;
    }
  }

  /** It is late one period from now, even if no ping ever comes. */
  create(fields: CheckFields): Promise<CheckObject> {
    return this.#edit(async () => {
      await this.#checkTiming(fields);
      const never = {
        last_ping: null,
        last_success: null,
        last_duration: null,
        last_exit_code: null,
        last_output: '',
      };
      const status: CheckStatus = { state: 'new', ...waitFromNow(), ...never };
      const [check] = await this.#deps.records.create([{ ...this.#withNewToken(fields), status }]);
      if (check === undefined) throw new Error('The store returned no check for one that it took');
      return check;
    });
  }

  /** A period takes the place of a frequency, and the other way round. */
  update(id: number, patch: Partial<CheckFields>): Promise<CheckObject> {
    return this.#edit(async () => {
      const check = this.#deps.records.get(id);
      const old = check.definition;
      const replaced = { ...(patch.period && { frequency: null }), ...(patch.frequency && { period: null }) };
      const definition = { ...old, ...replaced, ...patch };
      await this.#checkTiming(definition);
      const isRetimed = (['period', 'frequency', 'enabled'] as const).some(
        (name) => definition[name] !== old[name],
      );
      // A failure that came during a pause raised no alert, so it must not keep the check from being late.
      const isResumed = definition.enabled && !old.enabled && check.status.state !== 'up';
      const changes = { ...(isRetimed && waitFromNow()), ...(isResumed && { state: 'new' as const }) };
      await this.#deps.records.update(check, { definition, secrets: check.secrets }, changes);
      return check;
    });
  }

  /** The old URL stops working. */
  renewToken(id: number): Promise<CheckObject> {
    return this.#edit(async () => {
      const check = this.#deps.records.get(id);
      await this.#deps.records.update(check, this.#withNewToken(check.definition), {});
      return check;
    });
  }

  async remove(id: number): Promise<void> {
    await this.#edit(async () => {
      const check = this.#deps.records.get(id);
      await this.#deps.records.remove(check);
      void this.#deps.alerts.forget(checkAlertKey(check));
      return check;
    });
  }

  #edit(work: () => Promise<Check>): Promise<CheckObject> {
    return this.#deps.records.edit(async () => {
      const check = await work();
      this.#deps.monitor.refresh();
      return this.#show(check);
    });
  }

  #show(check: Check): CheckObject {
    return toCheckObject(check, this.#deps.machineId, this.#deps.timetable);
  }

  #withNewToken(fields: CheckFields): Pick<Check, 'definition' | 'secrets'> {
    // Some clients of Healthchecks take nothing but a UUID.
    const token = randomUUID();
    return {
      definition: { ...fields, token_hash: hashToken(token) },
      secrets: this.#deps.secretBox.encrypt(token),
    };
  }

  async #checkTiming({ period, frequency }: CheckFields): Promise<void> {
    const { timetable } = this.#deps;
    if ((period === null) === (frequency === null))
      throw new Refusal('invalid', phrase`A check needs a period or a frequency, and not both`);
    if (frequency === null) return;
    await timetable.learn(frequency);
    if (timetable.next({ frequency, enabled: true }, nowInSeconds()) === null)
      throw new Refusal(
        'invalid',
        phrase`The frequency ${quote(frequency)} gives no times at which to expect a ping`,
      );
  }
}
