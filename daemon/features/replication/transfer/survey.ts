import { type Abilities, readAbilities, readPool } from '../../../platform/host/zfs/abilities.js';
import { tolerate, type ZfsHost } from '../../../platform/host/zfs/host.js';
import {
  byDataset,
  COPY_PROPERTY,
  listDatasets,
  listSnapshots,
  type Snapshot,
} from '../../../platform/host/zfs/listing.js';
import { parentOf, poolOf } from '../../../platform/host/zfs/names.js';
import { inspectToken } from '../../../platform/host/zfs/streams.js';
import { isPlaceholder, readMark } from '../../snapshots/copy-marks.js';
import { Exclusions } from '../../snapshots/selection.js';
import { Obstructed, type Order } from './order.js';
import { type DatasetPlan, planDataset, type SourceDataset, type TargetDataset } from './plan.js';

/** The two machines of a transfer, and what both can do. */
export interface Ends {
  readonly source: ZfsHost;
  readonly target: ZfsHost;
  readonly sender: Abilities;
  readonly receiver: Abilities;
  readonly canResume: boolean;
  readonly canSendRaw: boolean;
  /** For streams that are not raw. */
  readonly sendFlags: readonly string[];
}

export async function negotiate(source: ZfsHost, target: ZfsHost, copy: string): Promise<Ends> {
  const [sender, receiver] = await Promise.all([readAbilities(source), readAbilities(target)]);
  const { features } = await readPool(target, poolOf(copy));
  const both = (flag: string, ...needed: string[]): boolean =>
    sender.sendFlags.includes(flag) && needed.every((feature) => features.has(feature));
  return {
    source,
    target,
    sender,
    receiver,
    canResume: both('t', 'extensible_dataset') && receiver.receiveFlags.includes('s'),
    canSendRaw: both('w', 'encryption'),
    sendFlags: [
      ...(both('L', 'large_blocks') ? ['-L'] : []),
      ...(both('c', 'lz4_compress', 'zstd_compress') ? ['-c'] : []),
    ],
  };
}

export interface Survey {
  /** Parents come before their children. */
  readonly plans: readonly DatasetPlan[];
  /** Every snapshot on either side, also of datasets that are no longer replicated. */
  readonly sourceSnapshots: readonly Snapshot[];
  readonly targetSnapshots: readonly Snapshot[];
  readonly targetDatasets: ReadonlyMap<string, TargetDataset>;
}

/** Looks at both sides and changes nothing. */
export async function survey(ends: Ends, order: Order): Promise<Survey> {
  const { dataset, copy } = order.definition;
  const extra = ends.sender.estimate ? [] : ['referenced', 'used'];
  const sourceSnapshots = await listSnapshots(ends.source, dataset, { recursive: true, extra });
  const targetSnapshots = await listSnapshots(ends.target, copy, { recursive: true }).catch(
    tolerate([], 'missing'),
  );
  const targetDatasets = await surveyTarget(ends, order, targetSnapshots);
  const sources = await surveySource(ends, order, sourceSnapshots);
  const plans = sources.map((source) => planDataset(source, targetDatasets.get(source.copy)));
  return { plans, sourceSnapshots, targetSnapshots, targetDatasets };
}

async function surveySource(
  ends: Ends,
  { definition, tag }: Order,
  snapshots: readonly Snapshot[],
): Promise<SourceDataset[]> {
  const { dataset: root, recursive, exclude } = definition;
  const knowsEncryption = ends.sender.sendFlags.includes('w');
  const exclusions = new Exclusions(root, exclude, 'replication');
  const rows = await listDatasets(ends.source, root, [
    ...exclusions.columns,
    'type',
    COPY_PROPERTY,
    ...(knowsEncryption ? (['encryption'] as const) : []),
  ]);
  const groups = byDataset(snapshots);
  const goesRaw = ({ encryption = 'off' }: Record<string, string | undefined>): boolean =>
    encryption !== 'off' && !definition.send_decrypted;
  const rawNames = new Set(rows.filter(goesRaw).map(({ name }) => name));
  // A target that is this very host under another name may lie within the source.
  return rows
    .filter((row) => readMark(row).tag !== tag)
    .filter(({ name }) => groups.has(name) && (name === root || recursive))
    .filter((row) => !exclusions.covers(row))
    .map(({ name, type }) => {
      const raw = rawNames.has(name);
      if (raw && !ends.canSendRaw) {
        throw new Obstructed(`${name} is encrypted, and the target pool cannot hold it that way`, {
          reason: 'encryption',
        });
      }
      const copy = definition.copy + name.slice(root.length);
      const isPlainBelowRaw = !raw && rawNames.has(parentOf(name));
      return {
        name,
        copy,
        isVolume: type === 'volume',
        raw,
        isPlainBelowRaw,
        snapshots: groups.get(name) ?? [],
      };
    });
}

async function surveyTarget(
  ends: Ends,
  order: Order,
  snapshots: readonly Snapshot[],
): Promise<Map<string, TargetDataset>> {
  const columns = [
    'canmount',
    COPY_PROPERTY,
    ...(ends.receiver.sendFlags.includes('w') ? (['encryption'] as const) : []),
    ...(ends.canResume ? (['receive_resume_token'] as const) : []),
  ] as const;
  const rows = await listDatasets(ends.target, order.definition.copy, columns).catch(tolerate([], 'missing'));
  const groups = byDataset(snapshots);
  const datasets = new Map<string, TargetDataset>();
  for (const row of rows) {
    const { tag, role } = readMark(row);
    const token = row.receive_resume_token;
    datasets.set(row.name, {
      snapshots: groups.get(row.name) ?? [],
      isPlaceholder: isPlaceholder(row),
      isEncrypted: (row.encryption ?? 'off') !== 'off',
      isAdopted: role === 'copy' && tag === order.tag,
      partial: token === undefined ? undefined : { token, ...(await inspectToken(ends.source, token)) },
    });
  }
  return datasets;
}
