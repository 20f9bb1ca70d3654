import { parseZfsNumber } from './numbers.js';
import type { PoolDevice } from './types.js';

const ROLES = ['logs', 'cache', 'spares', 'special', 'dedup'];
const INDENT = 2;

/** Finds the state, since a device's name may hold spaces. Spares have no counts. */
const STATE_AND_COUNTS =
  /\s(ONLINE|DEGRADED|FAULTED|OFFLINE|UNAVAIL|REMOVED|SUSPENDED|UNKNOWN|SPLIT|AVAIL|INUSE)(?:\s+(\d\S*)\s+(\d\S*)\s+(\d\S*))?(?=\s|$)/g;

/** Reads the lines under `config:`. The pool's own row is left out. */
export function parseDevices(lines: readonly string[]): PoolDevice[] {
  const headerAt = lines.findIndex((line) => /^\s*NAME\s+STATE/.test(line));
  const margin = lines[headerAt]?.indexOf('NAME');
  if (margin === undefined) return [];

  const devices: Omit<PoolDevice, 'leaf'>[] = [];
  let role = 'data';
  for (const line of lines.slice(headerAt + 1)) {
    // The tables that some options add come after an empty line.
    if (line.trim() === '') break;
    const depth = Math.floor((line.search(/\S/) - margin) / INDENT) - 1;
    if (depth < 0) {
      if (ROLES.includes(line.trim())) role = line.trim();
      continue;
    }
    const device = parseRow(line);
    if (device) devices.push({ ...device, depth, role });
  }
  return devices.map((device, index) => ({
    ...device,
    leaf: (devices[index + 1]?.depth ?? 0) <= device.depth,
  }));
}

function parseRow(line: string): Omit<PoolDevice, 'leaf' | 'depth' | 'role'> | undefined {
  const matches = [...line.matchAll(STATE_AND_COUNTS)];
  const match = matches.find((candidate) => candidate[2] !== undefined) ?? matches[0];
  if (match === undefined) return undefined;
  const [whole, state = '', read = '', write = '', checksum = ''] = match;
  return {
    name: line.slice(0, match.index).trim(),
    state,
    read_errors: parseZfsNumber(read) ?? 0,
    write_errors: parseZfsNumber(write) ?? 0,
    checksum_errors: parseZfsNumber(checksum) ?? 0,
    note: line.slice(match.index + whole.length).trim(),
  };
}
