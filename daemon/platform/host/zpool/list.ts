import { quote } from '../../../common/phrase.js';
import { parseZfsNumber } from './numbers.js';
import type { PoolColumns, PoolListing } from './types.js';

/** Solaris-era ZFS has other titles for the same columns. */
const OLDER_TITLES: Readonly<Record<string, string>> = { USED: 'ALLOC', AVAIL: 'FREE' };

const HEALTH = /^(ONLINE|DEGRADED|FAULTED|OFFLINE|UNAVAIL|REMOVED|SUSPENDED|UNKNOWN|SPLIT)$/i;

/** Reads the table of a plain `zpool list`. Its header is the one way, on every ZFS, to learn the columns. */
export function parsePoolList(output: string): PoolListing[] {
  const lines = output.split('\n').filter((line) => line.trim() !== '');
  if (lines.every((line) => line.startsWith('no pools available'))) return [];

  const headerAt = lines.findIndex((line) => /^NAME\s/.test(line));
  const titles = (lines[headerAt] ?? '').trim().split(/\s+/);
  if (!titles.includes('HEALTH')) throw unreadable(lines[0] ?? '');
  const valueTitles = titles.slice(1).map((title) => OLDER_TITLES[title] ?? title);
  return lines.slice(headerAt + 1).map((line) => parseRow(line, valueTitles));
}

/** The name and the last column, ALTROOT, may hold spaces. So the cells are counted from the health word. */
function parseRow(line: string, titles: readonly string[]): PoolListing {
  const words = [...line.matchAll(/\S+/g)];
  const healthColumn = titles.indexOf('HEALTH');
  const healthWord = words.findIndex(
    (word, index) =>
      index > healthColumn && HEALTH.test(word[0]) && /^[\d-]/.test(words[index - 1]?.[0] ?? ''),
  );
  // A health that a later ZFS adds must not hide the pool.
  const firstCell = healthWord === -1 ? words.length - titles.length : healthWord - healthColumn;
  if (firstCell < 1) throw unreadable(line);

  const cell = (title: string): string => {
    const column = titles.indexOf(title);
    const word = column === -1 ? undefined : words[firstCell + column];
    if (word === undefined) return '-';
    return column === titles.length - 1 ? line.slice(word.index).trimEnd() : word[0];
  };
  return describe(line.slice(0, words[firstCell]?.index).trim(), {
    size: cell('SIZE'),
    alloc: cell('ALLOC'),
    free: cell('FREE'),
    frag: cell('FRAG'),
    expandsz: cell('EXPANDSZ'),
    dedup: cell('DEDUP'),
    altroot: cell('ALTROOT'),
    capacity: cell('CAP'),
    health: cell('HEALTH'),
  });
}

function describe(name: string, columns: PoolColumns): PoolListing {
  return {
    name,
    health: columns.health.toUpperCase(),
    size_bytes: parseZfsNumber(columns.size),
    allocated_bytes: parseZfsNumber(columns.alloc),
    free_bytes: parseZfsNumber(columns.free),
    capacity_percent: parseZfsNumber(columns.capacity.replace(/%$/, '')),
    columns,
  };
}

function unreadable(line: string): Error {
  return new Error(`Expected a table of pools from zpool list, and got ${quote(line)}`);
}
