import { localHost } from '../../platform/host/zfs/host.js';
import { COPY_PROPERTY, type DatasetRow, listDatasets } from '../../platform/host/zfs/listing.js';
import { isWithin, matchesPattern, parentOf } from '../../platform/host/zfs/names.js';
import { isPlaceholder, readMark } from './copy-marks.js';

/** On a dataset, and inherited: `on`, or the one kind of work that leaves it out. */
const EXCLUDE_PROPERTY = 'deckhand:exclude';

/** Whether one of the two lies within the other. */
export function overlaps(a: string, b: string): boolean {
  return isWithin(a, b) || isWithin(b, a);
}

/** An exclusion is a dataset's name, a pattern with `*` or `?`, or `property=value`. No name holds one of these. */
function isNamedExclusion(entry: string): boolean {
  return !/[*?=]/.test(entry);
}

/** False for a name or pattern that starts in another place, and so would silently exclude nothing. */
export function canMatchBelow(entry: string, root: string): boolean {
  if (entry.includes('=')) return true;
  const [start = ''] = entry.split(/[*?]/, 1);
  return start.startsWith(`${root}/`) || (start !== entry && `${root}/`.startsWith(start));
}

/** Which datasets below a root a task leaves out. The root itself never is. */
export class Exclusions {
  /** To be listed with each dataset. */
  readonly columns: readonly string[];
  readonly #root: string;
  readonly #names: ReadonlySet<string>;
  readonly #patterns: readonly string[];
  readonly #values: readonly (readonly [property: string, value: string])[];

  constructor(root: string, entries: readonly string[], work: 'snapshots' | 'replication') {
    const tests = [`${EXCLUDE_PROPERTY}=on`, `${EXCLUDE_PROPERTY}=${work}`, ...entries];
    this.#root = root;
    this.#names = new Set(entries.filter(isNamedExclusion));
    this.#patterns = entries.filter((entry) => !isNamedExclusion(entry) && !entry.includes('='));
    this.#values = tests
      .filter((entry) => entry.includes('='))
      .map((entry) => [entry.slice(0, entry.indexOf('=')), entry.slice(entry.indexOf('=') + 1)]);
    this.columns = [...new Set(this.#values.map(([property]) => property))];
  }

  /** A name or pattern takes all below it along. A property does so by inheritance, which a child can override. */
  covers(row: DatasetRow<string>): boolean {
    if (row.name === this.#root) return false;
    for (let name = row.name; name.length > this.#root.length; name = parentOf(name)) {
      if (this.#names.has(name) || this.#patterns.some((pattern) => matchesPattern(name, pattern)))
        return true;
    }
    return this.#values.some(([property, value]) => row[property] === value);
  }
}

/**
 * Sorts the datasets below `root` into those that a snapshot takes in and those that it leaves out.
 * Read-only copies and placeholders are left out, since a snapshot of their own would stop their replication.
 */
export async function selectChildren(
  root: string,
  recursive: boolean,
  exclude: readonly string[],
): Promise<{ included: string[]; excluded: string[] }> {
  if (!recursive) return { included: [], excluded: [] };
  const exclusions = new Exclusions(root, exclude, 'snapshots');
  const columns = new Set(['readonly', 'canmount', COPY_PROPERTY, ...exclusions.columns]);
  const sorted = { included: [] as string[], excluded: [] as string[] };
  for (const row of await listDatasets(localHost, root, [...columns])) {
    const isCopy = isPlaceholder(row) || (row.readonly === 'on' && readMark(row).role === 'copy');
    if (row.name !== root) sorted[isCopy || exclusions.covers(row) ? 'excluded' : 'included'].push(row.name);
  }
  return sorted;
}
