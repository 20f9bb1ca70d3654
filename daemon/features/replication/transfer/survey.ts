import { tolerate } from '../../../platform/host/zfs/host.js';
import { COPY_PROPERTY, type DatasetRow, listDatasets } from '../../../platform/host/zfs/listing.js';
import { parentOf } from '../../../platform/host/zfs/names.js';
import {
  indexSnapshots,
  type SnapshotIndex,
  SnapshotList,
} from '../../../platform/host/zfs/snapshot-index.js';
import { inspectToken } from '../../../platform/host/zfs/streams.js';
import { isPlaceholder, readMark } from '../../snapshots/copy-marks.js';
import { indexIfThere } from '../bases.js';
import { digestOf, selectSources } from '../sources.js';
import type { Context } from './context.js';
import type { SourceDataset, TargetDataset } from './plan.js';
import { readSetProperties, recordOf, storedChunks } from './properties.js';

export interface Survey {
  /** Parents come before their children. Those that have never had a snapshot are left out. */
  readonly sources: readonly SourceDataset[];
  readonly targets: ReadonlyMap<string, TargetDataset>;
  /** Every snapshot on either side, also of datasets that are no longer replicated. */
  readonly sourceIndex: SnapshotIndex;
  readonly targetIndex: SnapshotIndex;
  readonly sourceDigest: string;
}

type Scope = Pick<Context, 'ends' | 'order'>;

/** Looks at both sides and changes nothing. Three `zfs` calls on each, and one for each stream that was cut off. */
export async function survey(scope: Scope): Promise<Survey> {
  const [source, target] = await Promise.all([surveySource(scope), surveyTarget(scope)]);
  return { ...source, ...target };
}

async function surveySource({ ends, order }: Scope): Promise<Omit<Survey, `target${string}`>> {
  const { definition, tag } = order;
  const columns = ['type', 'origin', ...(ends.sender.sendFlags.includes('w') ? ['encryption'] : [])];
  const extra = ends.sender.estimate ? [] : ['referenced', 'used'];
  const listing = selectSources(ends.source, definition, tag, columns);
  const [rows, properties, sourceIndex] = await Promise.all([
    listing,
    listing.then((listed) => readSetProperties(ends.source, listed)),
    indexSnapshots(ends.source, definition.dataset, { recursive: definition.recursive, extra }),
  ]);

  const goesRaw = ({ encryption = 'off' }: DatasetRow<string>): boolean =>
    encryption !== 'off' && !definition.send_decrypted;
  const rawNames = new Set(rows.filter(goesRaw).map(({ name }) => name));
  const sources = rows.flatMap(({ name, type, origin }): SourceDataset | [] => {
    const [snapshots, raw] = [sourceIndex.get(name), rawNames.has(name)];
    if (snapshots === undefined) return [];
    return {
      name,
      copy: definition.copy + name.slice(definition.dataset.length),
      isVolume: type === 'volume',
      raw,
      isPlainBelowRaw: !raw && ends.canSendRaw && rawNames.has(parentOf(name)),
      origin,
      snapshots,
      record: recordOf(properties.get(name), { raw, isRoot: name === definition.dataset }),
    };
  });
  return { sources, sourceIndex, sourceDigest: digestOf(rows, (name) => sourceIndex.get(name)?.at(-1)?.txg) };
}

async function surveyTarget({ ends, order }: Scope): Promise<Pick<Survey, 'targets' | 'targetIndex'>> {
  const { copy } = order.definition;
  const columns = [
    'canmount',
    COPY_PROPERTY,
    ...(ends.receiver.sendFlags.includes('w') ? (['encryption'] as const) : []),
    ...(ends.canResume ? (['receive_resume_token'] as const) : []),
  ] as const;
  const listing = listDatasets(ends.target, copy, columns).catch(tolerate([], 'missing'));
  const [rows, properties, targetIndex] = await Promise.all([
    listing,
    listing.then((listed) => readSetProperties(ends.target, listed)),
    indexIfThere(ends.target, copy),
  ]);

  const targets = new Map<string, TargetDataset>();
  for (const row of rows) {
    const { name, receive_resume_token: token } = row;
    const { tag, role } = readMark(row);
    targets.set(name, {
      name,
      snapshots: targetIndex.get(name) ?? new SnapshotList(name),
      isPlaceholder: isPlaceholder(row),
      isEncrypted: (row.encryption ?? 'off') !== 'off',
      isAdopted: role === 'copy' && tag === order.tag,
      chunks: storedChunks(properties.get(name)),
      partial: token === undefined ? undefined : { token, ...(await inspectToken(ends.source, token)) },
    });
  }
  return { targets, targetIndex };
}
