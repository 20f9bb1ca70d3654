import type { Fragment } from 'postgres';
import type { Clock } from '../../platform/process/clock.js';
import type { Store, Transaction } from '../../platform/store/store.js';
import type { SystemState } from './types.js';

const HOUR = 3600;

/** From fine to coarse. Together they bound a machine's history at 12,480 rows. */
const TIERS = [
  { spanSeconds: 60, keptHours: 48 },
  { spanSeconds: HOUR, keptHours: 400 * 24 },
] as const;

export const MAX_HISTORY_HOURS = TIERS[1].keptHours;
const MAX_POINTS = 360;

/** Means over the step that starts at `time`. A step without readings has no point. */
export interface HistoryPoint {
  readonly time: number;
  readonly load: number;
  readonly cpu_percent: number;
  readonly memory_percent: number;
  /** Percent in use by pool name, at the end of the step. */
  readonly pools: Readonly<Record<string, number>>;
}

export interface HistorySeries {
  readonly step_seconds: number;
  readonly points: readonly HistoryPoint[];
}

/** Load, memory and pool capacity over time, for charts. */
export class History {
  readonly #store: Store;
  readonly #clock: Pick<Clock, 'pruneBefore'>;

  constructor(store: Store, clock: Pick<Clock, 'pruneBefore'>) {
    this.#store = store;
    this.#clock = clock;
  }

  /** Adds readings of one minute to the mean of that minute and of its hour, and drops what has aged out. */
  async add(tx: Transaction, machineId: number, readings: readonly SystemState[]): Promise<void> {
    const last = readings.at(-1);
    if (last === undefined) return;
    const mean = (read: (state: SystemState) => number): number =>
      readings.reduce((sum, state) => sum + read(state), 0) / readings.length;

    for (const { spanSeconds, keptHours } of TIERS) {
      const start = Math.floor(last.read_at / spanSeconds) * spanSeconds;
      await tx.sql`
        with aged as (
          delete from machine_samples where machine_id = ${machineId} and span_seconds = ${spanSeconds}
            and starts_at <= least(to_timestamp(${start - keptHours * HOUR}), ${this.#clock.pruneBefore(keptHours / 24)})
        )
        insert into machine_samples as kept
          (machine_id, span_seconds, starts_at, readings, load, cpu_percent, memory_percent, pools)
        values (
          ${machineId}, ${spanSeconds}, to_timestamp(${start}), ${readings.length},
          ${mean((state) => state.load[0])}, ${mean((state) => state.cpu_percent)}, ${mean(memoryPercent)},
          ${JSON.stringify(poolPercents(last))}::text::json
        )
        on conflict (machine_id, span_seconds, starts_at) do update set
          readings = kept.readings + excluded.readings, pools = excluded.pools,
          load = ${merged(tx, 'load')}, cpu_percent = ${merged(tx, 'cpu_percent')},
          memory_percent = ${merged(tx, 'memory_percent')}`;
    }
  }

  async read(machineId: number, hours: number): Promise<HistorySeries> {
    const { spanSeconds } = TIERS.find((tier) => hours <= tier.keptHours) ?? TIERS[1];
    const step = spanSeconds * Math.ceil((hours * HOUR) / spanSeconds / MAX_POINTS);
    const start = Math.ceil((Date.now() / 1000 - hours * HOUR) / step) * step;
    const points = await this.#store.sql<HistoryPoint[]>`
      select (floor(extract(epoch from starts_at) / ${step}::int) * ${step}::int)::bigint as time,
        round(avg(load)::numeric, 2)::float8 as load,
        round(avg(cpu_percent)::numeric, 1)::float8 as cpu_percent,
        round(avg(memory_percent)::numeric, 1)::float8 as memory_percent,
        (array_agg(pools order by starts_at desc))[1] as pools
      from machine_samples
      where machine_id = ${machineId} and span_seconds = ${spanSeconds} and starts_at >= to_timestamp(${start})
        and starts_at <= to_timestamp(${Date.now() / 1000 + HOUR})
      group by 1 order by 1 limit ${MAX_POINTS}`;
    return { step_seconds: step, points };
  }
}

/** The mean of a stored row and a new one, each weighted by its readings. */
function merged({ sql }: Transaction, column: string): Fragment {
  return sql`(kept.${sql(column)} * kept.readings + excluded.${sql(column)} * excluded.readings)
    / (kept.readings + excluded.readings)`;
}

function memoryPercent({ memory }: SystemState): number {
  return (100 * memory.used_bytes) / memory.total_bytes || 0;
}

function poolPercents({ zfs, pools }: SystemState): Record<string, number> {
  const percents = (zfs === 'answering' ? pools : []).flatMap(({ name, size_bytes, allocated_bytes }) =>
    size_bytes && allocated_bytes !== null
      ? [[name, Math.round((1000 * allocated_bytes) / size_bytes) / 10] as const]
      : [],
  );
  return Object.fromEntries(percents);
}
