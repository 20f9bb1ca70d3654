import type { Clock } from '../../platform/process/clock.js';
import type { Store } from '../../platform/store/store.js';
import type { DiskRecord } from './types.js';

const HOUR = 3600;
const KEPT_DAYS = 400;
const MAX_POINTS = 360;

export const MAX_DISK_HISTORY_HOURS = KEPT_DAYS * 24;

/** The highest values of the step that starts at `time`. */
export interface DiskPoint {
  readonly time: number;
  readonly temperature: number | null;
  readonly reallocated: number | null;
  readonly pending: number | null;
  readonly media_errors: number | null;
  readonly wear_percent: number | null;
}

/** Temperature, error counts and wear over time, for charts. */
export class DiskHistory {
  readonly #store: Store;
  readonly #machineId: number;
  readonly #clock: Pick<Clock, 'pruneBefore'>;
  #prunedAtMs = -Infinity;

  constructor(store: Store, machineId: number, clock: Pick<Clock, 'pruneBefore'>) {
    this.#store = store;
    this.#machineId = machineId;
    this.#clock = clock;
  }

  /** An outage leaves a gap. */
  async add({ id, smart, smart_read_at: readAt }: DiskRecord): Promise<void> {
    if (smart === null || readAt === null || !this.#store.isUp) return;
    const { sql } = this.#store;
    await sql`
      insert into disk_samples as kept
        (machine_id, disk_id, starts_at, temperature, reallocated, pending, media_errors, wear_percent)
      values (${this.#machineId}, ${id}, to_timestamp(${readAt - (readAt % HOUR)}), ${smart.temperature},
        ${smart.reallocated}, ${smart.pending}, ${smart.media_errors}, ${smart.wear_percent})
      on conflict (machine_id, disk_id, starts_at) do update set
        temperature = greatest(kept.temperature, excluded.temperature), reallocated = excluded.reallocated,
        pending = excluded.pending, media_errors = excluded.media_errors, wear_percent = excluded.wear_percent`;
    if (performance.now() - this.#prunedAtMs < 24 * HOUR * 1000) return;
    this.#prunedAtMs = performance.now();
    await sql`
      delete from disk_samples
      where machine_id = ${this.#machineId} and starts_at < ${this.#clock.pruneBefore(KEPT_DAYS)}`;
  }

  async read(id: string, hours: number): Promise<{ step_seconds: number; points: DiskPoint[] }> {
    const [step, now] = [HOUR * Math.ceil(hours / MAX_POINTS), Date.now() / 1000];
    const start = Math.ceil((now - hours * HOUR) / step) * step;
    const points = await this.#store.sql<DiskPoint[]>`
      select (floor(extract(epoch from starts_at) / ${step}::int) * ${step}::int)::bigint as time,
        max(temperature) as temperature, max(reallocated) as reallocated, max(pending) as pending,
        max(media_errors) as media_errors, max(wear_percent) as wear_percent
      from disk_samples
      where machine_id = ${this.#machineId} and disk_id = ${id}
        and starts_at between to_timestamp(${start}) and to_timestamp(${now})
      group by 1 order by 1`;
    return { step_seconds: step, points };
  }
}
