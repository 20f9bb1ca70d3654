// Reads the newest snapshot of each copy to its end, and compares it with the same snapshot of the source.
import { errorMessage } from '../../../common/errors.js';
import { formatBytes } from '../../../common/human.js';
import { SshError } from '../../../platform/host/ssh/connection.js';
import { ZfsError, type ZfsHost } from '../../../platform/host/zfs/host.js';
import type { Snapshot } from '../../../platform/host/zfs/listing.js';
import { estimateSize, sendArguments } from '../../../platform/host/zfs/streams.js';
import { describeTarget } from '../../snapshots/describe-target.js';
import { REPLICATION_DEFAULTS } from '../../snapshots/replication-types.js';
import type { Outcome } from '../../snapshots/types.js';
import type { Context } from './context.js';
import { findBase, type SourceDataset, type TargetDataset } from './plan.js';
import { forEach } from './slots.js';
import { digestStream } from './stream-records.js';
import { survey } from './survey.js';

const MAX_LISTED = 50;

type Through = (chunks: AsyncIterable<Buffer>) => AsyncIterable<Buffer>;

/** ZFS checks each block against its checksum as it sends, and fails on one that it cannot repair. */
async function read(
  host: ZfsHost,
  { name, guid }: Snapshot,
  raw: boolean,
  through: Through,
): Promise<string> {
  const zfs = host.start(sendArguments({ to: name }, raw ? ['-w'] : []));
  zfs.input.end();
  const result = await digestStream(through(zfs.output)).catch((error: Error) => error);
  const { exitCode, stderr } = await zfs.ending();
  if (result instanceof Error) {
    const said = exitCode !== 0 && !/broken pipe|SIGPIPE/i.test(stderr) ? stderr : result.message;
    throw new ZfsError(`${name} cannot be read: ${said}`);
  }
  if (result.guid !== guid) throw new ZfsError(`${name} was replaced while it was read`);
  return result.digest;
}

/** The copy's newest snapshot that the source has too, as each side knows it. */
function findCommon(source: SourceDataset, target: TargetDataset): [Snapshot, Snapshot] | undefined {
  for (let position = target.snapshots.length - 1; position >= 0; position--) {
    const theirs = target.snapshots.at(position);
    if (theirs === undefined || !source.snapshots.has(theirs.guid)) continue;
    const ours = source.snapshots.at(source.snapshots.indexOf(theirs.guid));
    if (ours !== undefined) return [ours, theirs];
  }
  return undefined;
}

/** Gives whether the newest snapshot was compared, and not only read. Throws what is wrong. */
async function verifyDataset(
  context: Context,
  source: SourceDataset,
  target: TargetDataset,
): Promise<boolean> {
  const { ends, meter, order } = context;
  const newest = target.snapshots.at(-1);
  if (newest === undefined || findBase(source.snapshots, target.snapshots)?.target.guid !== newest.guid)
    throw new Error(`The newest snapshot of ${source.copy} did not come from ${source.name}`);

  // The bandwidth limit is for the link, so it counts the side that is read through it.
  const counted: Through = (chunks) => meter.pass(chunks);
  const [fromSource, fromTarget]: [Through, Through] =
    order.definition.direction === 'pull' ? [counted, (chunks) => chunks] : [(chunks) => chunks, counted];
  const [ours, theirs] = findCommon(source, target) ?? [];
  context.onStream(newest.name);
  if (theirs?.guid !== newest.guid) {
    await read(ends.target, newest, source.raw, fromTarget);
    context.log(`${newest.name} can be read. The source no longer has it to compare with`);
  }
  if (ours === undefined || theirs === undefined) return false;

  const readings = [
    read(ends.source, ours, source.raw, fromSource),
    read(ends.target, theirs, source.raw, fromTarget),
  ];
  await Promise.allSettled(readings);
  const [original, copied] = await Promise.all(readings);
  if (original !== copied) throw new Error(`${theirs.name} differs from ${ours.name}`);
  context.log(`${theirs.name} matches ${ours.name}: ${copied}`);
  return theirs.guid === newest.guid;
}

async function estimateReading({ ends }: Context, sources: readonly SourceDataset[]): Promise<number> {
  let total = 0;
  for (const { snapshots, raw } of sources) {
    const newest = snapshots.at(-1);
    if (newest === undefined || !ends.sender.estimate) total += Number(newest?.extra.referenced ?? 0);
    else total += await estimateSize(ends.source, { to: newest.name }, raw ? ['-w'] : []).catch(() => 0);
  }
  return total;
}

export async function verify(context: Context): Promise<Outcome> {
  const { definition } = context.order;
  const { sources, targets } = await survey(context);
  const pairs = sources.flatMap((source) => {
    const target = targets.get(source.copy);
    return target !== undefined && target.snapshots.length > 0 ? { source, target } : [];
  });
  if (pairs.length === 0)
    throw new Error(`${describeTarget(definition)} has no snapshot yet. Run the task first`);
  context.onPlanned(() =>
    estimateReading(
      context,
      pairs.map(({ source }) => source),
    ),
  );

  const faults: string[] = [];
  let compared = 0;
  const check = async ({ source, target }: (typeof pairs)[number]): Promise<void> => {
    try {
      if (await verifyDataset(context, source, target)) compared++;
    } catch (error) {
      if (error instanceof SshError) throw error;
      faults.push(errorMessage(error));
    }
  };
  await forEach(pairs, check, definition.parallel ?? REPLICATION_DEFAULTS.parallel);
  if (faults.length > 0) {
    const summary = `${faults.length} of ${pairs.length} datasets failed the verification`;
    return { ok: false, error: [...faults.sort().slice(0, MAX_LISTED), summary].join('\n'), retry: false };
  }
  const counts = [
    `Read ${formatBytes(context.meter.sent)} of ${describeTarget(definition)}. Datasets that match the source: ${compared}`,
    ...(compared < pairs.length
      ? [`readable, with their newest snapshot gone from the source: ${pairs.length - compared}`]
      : []),
    ...(pairs.length < sources.length ? [`not copied yet: ${sources.length - pairs.length}`] : []),
  ];
  return { ok: true, message: counts.join('; ') };
}
