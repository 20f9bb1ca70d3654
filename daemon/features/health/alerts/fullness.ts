import { phrase } from '../../../common/phrase.js';
import { isWithin, poolOf } from '../../../platform/host/zfs/names.js';
import { formatZfsNumber } from '../../../platform/host/zpool/numbers.js';
import { alertKey } from '../../alerts/keys.js';
import type { BuiltInAlert, Verdict } from '../../alerts/types.js';
import { MAX_QUOTAS } from '../pools/details.js';
import { NEARLY_FULL_PERCENT } from '../priority.js';
import type { FileSystem, Pool, SystemState } from '../types.js';

const CRITICALLY_FULL_PERCENT = 97;
/** An alert steps down only this far below its threshold, so that a value that hovers there is told once. */
const MARGIN_PERCENT = 3;
const NEVER_PERCENT = 100;

type Data = Readonly<Record<string, unknown>>;

export function hasRoomAgain(percent: number, threshold: number): boolean {
  return percent <= threshold - Math.min(MARGIN_PERCENT, threshold / 2);
}

/** ZFS has sizes that move with every write, which would update the alert each time. */
function roughly(bytes: number): string {
  return formatZfsNumber(Number(bytes.toPrecision(2)));
}

/** The alerts for pools, quotas and file systems that fill up. */
export class Fullness {
  readonly #settings: { readonly FILE_SYSTEM_ALERT_PERCENT: number };
  readonly #critical = new Set<string>();

  constructor(settings: { readonly FILE_SYSTEM_ALERT_PERCENT: number }) {
    this.#settings = settings;
  }

  poolAlert(pool: Pool): BuiltInAlert | undefined {
    const { name, used_percent: percent, available_bytes: available, capacity_percent: capacity } = pool;
    const level = this.#level(
      alertKey('PoolCapacityAlert', { pool: name }),
      percent ?? 0,
      NEARLY_FULL_PERCENT,
    );
    if (level === undefined || percent === null) return undefined;
    const isReserved = percent - (capacity ?? 0) > 10;
    return {
      ...level,
      message: phrase`Pool ${name} is ${percent}% full`,
      details: [
        ...(available === null ? [] : [phrase`About ${roughly(available)} can still be written.`]),
        ...(isReserved
          ? [
              phrase`Data takes ${capacity ?? 0}% of its disks. Reservations, a quota or ZFS itself hold back the rest.`,
            ]
          : []),
        phrase`Destroy old snapshots, delete files or add disks. Its size is ${formatZfsNumber(pool.size_bytes ?? 0)}.`,
      ],
      data: { pool: name, capacity_percent: capacity, used_percent: available === null ? null : percent },
    };
  }

  poolVerdict({ name, used_percent: percent, details_error: error }: Pool, data: Data): Verdict {
    // `zpool list` alone cannot undo what `zfs list` showed.
    const isUnknown = percent === null || (error !== '' && typeof data.used_percent === 'number');
    if (isUnknown || !hasRoomAgain(percent, NEARLY_FULL_PERCENT)) return 'keep';
    return phrase`Pool ${name} is down to ${percent}% full`;
  }

  quotaAlerts({ name: pool, quotas }: Pool): BuiltInAlert[] {
    return quotas.flatMap(({ dataset, property, limit_bytes, used_percent }) => {
      const level = this.#level(alertKey('DatasetQuotaAlert', { dataset }), used_percent, this.#threshold);
      if (level === undefined) return [];
      return {
        ...level,
        message: phrase`Dataset ${dataset} has used ${used_percent}% of its quota`,
        details: [
          property === 'quota'
            ? phrase`Its quota of ${formatZfsNumber(limit_bytes)} includes its snapshots and the datasets below it.`
            : phrase`Its refquota of ${formatZfsNumber(limit_bytes)} counts only its current files.`,
        ],
        data: { pool, dataset, property, limit_bytes, used_percent },
      };
    });
  }

  quotaVerdict({ quotas, details_error: error }: Pool, { dataset }: Data): Verdict {
    if (this.#threshold === NEVER_PERCENT) return 'forget';
    // One that is not listed has no quota any more, or is no fuller than the last of the list.
    const quota = quotas.find((each) => each.dataset === dataset) ?? quotas[MAX_QUOTAS - 1];
    if (error !== '' || !hasRoomAgain(quota?.used_percent ?? 0, this.#threshold)) return 'keep';
    return phrase`Dataset ${String(dataset)} is no longer near a quota`;
  }

  fileSystemAlerts(state: SystemState): BuiltInAlert[] {
    return state.file_systems.flatMap((fileSystem) => {
      const { mount, device, size_bytes, used_percent } = fileSystem;
      const level = this.#level(alertKey('FileSystemFullAlert', { mount }), used_percent, this.#threshold);
      if (level === undefined || this.#isToldOfPool(fileSystem, state)) return [];
      return {
        ...level,
        message: phrase`The file system at ${mount} is ${used_percent}% full`,
        details: [phrase`It lies on ${device} and holds about ${roughly(size_bytes)}.`],
        data: { mount, used_percent },
      };
    });
  }

  fileSystemVerdict({ file_systems }: SystemState, { mount }: Data): Verdict {
    if (this.#threshold === NEVER_PERCENT) return 'forget';
    const row = file_systems.find((each) => each.mount === mount);
    if (row === undefined || !hasRoomAgain(row.used_percent, this.#threshold)) return 'keep';
    return phrase`The file system at ${row.mount} is down to ${row.used_percent}% full`;
  }

  get #threshold(): number {
    return this.#settings.FILE_SYSTEM_ALERT_PERCENT;
  }

  /** A full pool or quota fills all the datasets below it, and has an alert of its own. */
  #isToldOfPool({ type, device }: FileSystem, { pools }: SystemState): boolean {
    const pool = type.endsWith('zfs') ? pools.find(({ name }) => name === poolOf(device)) : undefined;
    if (pool === undefined) return false;
    return (
      !hasRoomAgain(pool.used_percent ?? 0, NEARLY_FULL_PERCENT) ||
      pool.quotas.some(
        (quota) => isWithin(device, quota.dataset) && !hasRoomAgain(quota.used_percent, this.#threshold),
      )
    );
  }

  #level(
    key: string,
    percent: number,
    threshold: number,
  ): Pick<BuiltInAlert, 'key' | 'severity' | 'magnitude'> | undefined {
    if (percent > CRITICALLY_FULL_PERCENT) this.#critical.add(key);
    else if (hasRoomAgain(percent, CRITICALLY_FULL_PERCENT)) this.#critical.delete(key);
    if (percent <= threshold || threshold === NEVER_PERCENT) return undefined;
    const severity = this.#critical.has(key) ? 'PROBLEM' : 'WARNING';
    return { key, severity, magnitude: 100 / Math.max(100 - percent, 0.5) };
  }
}
