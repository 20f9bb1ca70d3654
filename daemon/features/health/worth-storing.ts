import { gistOf } from './state-changes.js';
import type { SystemState } from './types.js';

const DRIFT_SECONDS = 60;
const REFRESH_SECONDS = 300;

/** A share of the cores, or of the memory. */
const NOTABLE_LOAD = 0.25;
const NOTABLE_MEMORY = 0.05;

/**
 * Each stored state is an entry of the journal, so they are rationed: a change of health at once,
 * figures that have moved once a minute, and a quiet host every five minutes.
 */
export function isWorthStoring(state: SystemState, stored: SystemState | undefined): boolean {
  if (stored === undefined || healthOf(state) !== healthOf(stored)) return true;
  const age = Math.abs(state.read_at - stored.read_at);
  return age >= REFRESH_SECONDS || (age >= DRIFT_SECONDS && hasDrifted(state, stored));
}

function healthOf(state: SystemState): string {
  const ofPools = state.pools.map(({ devices, scan, removable }) => [
    removable,
    devices.map((device) => [device.name, device.state]),
    [scan?.state, scan?.ended_at],
  ]);
  return JSON.stringify([gistOf(state), state.zfs, ofPools, state.missing_pools]);
}

function hasDrifted(state: SystemState, stored: SystemState): boolean {
  return (
    Math.abs(state.load[0] - stored.load[0]) > NOTABLE_LOAD * state.cpu_count ||
    Math.abs(state.memory.used_bytes - stored.memory.used_bytes) >
      NOTABLE_MEMORY * state.memory.total_bytes ||
    figuresOf(state) !== figuresOf(stored)
  );
}

function figuresOf({ pools, file_systems }: SystemState): string {
  return JSON.stringify([
    pools.map((pool) => [pool.devices, pool.data_errors, pool.used_percent, pool.scan?.percent_done]),
    file_systems.map((fileSystem) => [fileSystem.mount, fileSystem.used_percent]),
  ]);
}
