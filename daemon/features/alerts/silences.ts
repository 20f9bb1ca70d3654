import type { ISql } from 'postgres';
import { Refusal } from '../../common/errors.js';
import { phrase } from '../../common/phrase.js';
import type { SilenceTarget } from '../../common/silences.js';
import type { Model } from '../../platform/store/journal/types.js';
import type { Store, Transaction } from '../../platform/store/store.js';
import type { Deadlines } from './deadlines.js';
import { holdMachine, lockAlerts, nowInSeconds } from './rows.js';

export const SILENCE_MODEL: Model = { type: 'AlertSilence', level: 'audit' };

export const MAX_SILENCE_DAYS = 366;
const MAX_SILENCES = 200;

export interface Silence extends SilenceTarget {
  readonly id: number;
  readonly comment: string;
  readonly created_by: string;
  readonly created_at: number;
  readonly ends_at: number;
}

/** With one of `ends_at` and `seconds`. */
export interface SilenceRequest extends SilenceTarget {
  readonly comment: string;
  readonly ends_at?: number;
  readonly seconds?: number;
}

export function readSilences(sql: ISql): Promise<Silence[]> {
  return sql<Silence[]>`select * from alert_silences order by id`;
}

function endOf({ ends_at, seconds }: SilenceRequest, now: number): number {
  const extra = { field: 'ends_at' };
  if ((ends_at === undefined) === (seconds === undefined)) {
    throw new Refusal('invalid', phrase`A silence needs either ends_at or seconds`, { extra });
  }
  const end = ends_at ?? now + (seconds ?? 0);
  if (end > now && end <= now + MAX_SILENCE_DAYS * 86_400) return end;
  throw new Refusal(
    'invalid',
    phrase`The ends_at of a silence must lie within the next ${MAX_SILENCE_DAYS} days`,
    {
      extra,
    },
  );
}

/** Times in which the messages about some alerts are held back. The alerts themselves stay in sight. */
export class Silences {
  readonly #store: Store;
  readonly #deadlines: Deadlines;
  readonly #settle: () => Promise<void>;

  /** `settle` waits until this host's queues know of a change. */
  constructor(store: Store, deadlines: Deadlines, settle: () => Promise<void>) {
    this.#store = store;
    this.#deadlines = deadlines;
    this.#settle = settle;
  }

  async list(): Promise<Silence[]> {
    return (await readSilences(this.#store.sql)).filter((silence) => this.#secondsLeft(silence) > 0);
  }

  async create(request: SilenceRequest, username: string): Promise<Silence> {
    const { key_pattern, machine_id, comment } = request;
    if (key_pattern === null && machine_id === null) {
      throw new Refusal(
        'invalid',
        phrase`A silence needs a key_pattern or a machine_id. The pattern * is for all alerts`,
        {
          extra: { field: 'key_pattern' },
        },
      );
    }
    const created_at = nowInSeconds();
    const values = {
      key_pattern,
      machine_id,
      comment,
      created_at,
      created_by: username,
      ends_at: endOf(request, created_at),
    };
    const created = await this.#store.write(async (tx) => {
      if (machine_id !== null && !(await holdMachine(tx, machine_id))) {
        throw new Refusal('invalid', phrase`The machine_id ${machine_id} is that of no machine`, {
          extra: { field: 'machine_id' },
        });
      }
      await lockAlerts(tx);
      if ((await tx.sql`select from alert_silences`).length >= MAX_SILENCES) {
        throw new Refusal('conflict', phrase`There is room for ${MAX_SILENCES} silences`);
      }
      const [silence] = await tx.sql<[Silence]>`insert into alert_silences ${tx.sql(values)} returning *`;
      tx.publish(SILENCE_MODEL, silence, true);
      return silence;
    });
    await this.#settle();
    return created;
  }

  /** Says whether any of them existed. */
  remove(...ids: number[]): Promise<boolean> {
    return this.#store.write(async (tx) => {
      const rows = await tx.sql<
        { id: number }[]
      >`delete from alert_silences where id = any(${ids}::bigint[]) returning id`;
      for (const { id } of rows) tx.publishDelete(SILENCE_MODEL, id);
      return rows.length > 0;
    });
  }

  /** Deletes those that are over, and gives the seconds until the next one is. */
  async expire(): Promise<number | undefined> {
    const left = (await readSilences(this.#store.sql)).map((silence) => ({
      id: silence.id,
      seconds: this.#secondsLeft(silence),
    }));
    const over = left.filter(({ seconds }) => seconds <= 0).map(({ id }) => id);
    if (over.length > 0) await this.remove(...over);
    const running = left.filter(({ seconds }) => seconds > 0);
    return running.length > 0 ? Math.min(...running.map(({ seconds }) => seconds)) : undefined;
  }

  async deleteWithMachine(tx: Transaction, machineId: number): Promise<void> {
    const rows = await tx.sql<
      { id: number }[]
    >`delete from alert_silences where machine_id = ${machineId} returning id`;
    for (const { id } of rows) tx.publishDelete(SILENCE_MODEL, id);
  }

  #secondsLeft({ created_at, ends_at }: Silence): number {
    return this.#deadlines.secondsLeft(created_at, ends_at);
  }
}
