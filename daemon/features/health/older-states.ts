import { parseScan } from '../../platform/host/zpool/scan.js';
import type { MachineState, Pool } from './types.js';

type OlderState = Omit<MachineState, 'missing_pools' | 'file_systems_error'> & Partial<MachineState>;

/** A host's stored state stays as an older daemon wrote it until that host reports again. */
export function withNewerFields(state: OlderState): MachineState {
  if (state.missing_pools !== undefined) return state as MachineState;
  return { ...state, pools: state.pools.map(upgradePool), missing_pools: [], file_systems_error: '' };
}

function upgradePool(pool: Pool): Pool {
  const scan = parseScan(pool.scan?.text ?? '') ?? null;
  return {
    ...pool,
    scan,
    scans: scan ? [scan] : [],
    has_status: true,
    removable: false,
    read_only: false,
    bootable: false,
    available_bytes: null,
    used_percent: pool.capacity_percent,
    quotas: [],
    details_error: '',
    last_scrub: null,
    unscrubbed_since: null,
    last_resilver: null,
  };
}
