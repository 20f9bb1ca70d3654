import { createHash } from 'node:crypto';
import type { ZfsHost } from '../../platform/host/zfs/host.js';
import { COPY_PROPERTY, type DatasetRow, listDatasets } from '../../platform/host/zfs/listing.js';
import { readMark, RESTORING } from '../snapshots/copy-marks.js';
import { Exclusions } from '../snapshots/selection.js';

export interface SourceScope {
  readonly dataset: string;
  readonly recursive: boolean;
  readonly exclude: readonly string[];
}

/** The datasets that a task copies, each before its children. One `zfs` call. */
export async function selectSources(
  host: ZfsHost,
  { dataset, recursive, exclude }: SourceScope,
  tag: string,
  columns: readonly string[] = [],
): Promise<DatasetRow<string>[]> {
  // What was excluded on the source never reached the copy, and a restore leaves out nothing that did.
  const exclusions = tag === RESTORING ? undefined : new Exclusions(dataset, exclude, 'replication');
  const wanted = new Set([...columns, COPY_PROPERTY, ...(exclusions?.columns ?? [])]);
  return (await listDatasets(host, dataset, [...wanted])).filter((row) => {
    // A target that is this very host under another name may lie within the source.
    const isOwnWork = [tag, RESTORING].includes(readMark(row).tag ?? '');
    return (recursive || row.name === dataset) && !isOwnWork && !exclusions?.covers(row);
  });
}

/** Changes when a dataset gets a new newest snapshot or a new name, and not when older snapshots are pruned. */
export function digestOf(
  rows: readonly { name: string }[],
  newestTxg: (name: string) => number | undefined,
): string {
  const lines = rows.flatMap(({ name }) =>
    newestTxg(name) === undefined ? [] : `${name}@${newestTxg(name)}`,
  );
  return lines.length === 0 ? '' : createHash('sha256').update(lines.join('\n')).digest('hex').slice(0, 16);
}
