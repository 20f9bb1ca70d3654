import {
  hold,
  type Properties,
  propertyOptions,
  release,
  setProperties,
} from '../../../platform/host/zfs/changes.js';
import { isZfsError, tolerate } from '../../../platform/host/zfs/host.js';
import { SCHEDULE_PROPERTY, type Snapshot } from '../../../platform/host/zfs/listing.js';
import { checked } from '../../../platform/host/zfs/names.js';
import {
  discardPartialReceive,
  estimateSize,
  isRejectedResume,
  sendArguments,
} from '../../../platform/host/zfs/streams.js';
import { isScheduled } from '../../snapshots/prune.js';
import { obstructedBy } from './conflicts.js';
import { adoptCopy, copyProperties, holdTag, REPLICATED, safeguards } from '../../snapshots/copy-marks.js';
import { conflictOf, type DatasetPlan, guessSize } from './plan.js';
import { type Meter, pump } from './pump.js';
import type { Ends } from './survey.js';

export interface Delivery {
  readonly ends: Ends;
  readonly tag: string;
  readonly meter: Meter;
  /** Called as each snapshot sets out. */
  onSend(snapshot: Snapshot, how: 'in full' | 'incrementally' | 'from where it was cut off'): void;
}

function flagsFor(ends: Ends, { source }: DatasetPlan): readonly string[] {
  return source.raw ? ['-w'] : ends.sendFlags;
}

export async function estimate(ends: Ends, plan: DatasetPlan): Promise<number> {
  const [first, last] = [plan.pending[0], plan.pending.at(-1)];
  if (first === undefined || last === undefined) return 0;
  if (!ends.sender.estimate) return guessSize(plan);
  const size = (to: Snapshot, from?: Snapshot): Promise<number> =>
    estimateSize(ends.source, { to: to.name, from: from?.name }, flagsFor(ends, plan)).catch(
      tolerate(0, 'missing'),
    );
  if (plan.base !== undefined && !plan.resumes) return size(last, plan.base.source);
  const head = plan.resumes ? (plan.target?.partial?.remainingBytes ?? 0) : await size(first);
  return head + (first === last ? 0 : await size(last, first));
}

/** Set before the first byte lands. A placeholder keeps its own mark until it has been replaced. */
function firstProperties(tag: string, { source, target, resumes }: DatasetPlan): Properties {
  return {
    ...(target?.isPlaceholder
      ? safeguards(source.isVolume)
      : copyProperties(tag, source.copy, source.isVolume)),
    ...(source.isPlainBelowRaw && !resumes && { encryption: 'off' }),
  };
}

function receiveArguments({ ends, tag }: Delivery, plan: DatasetPlan, isFirst: boolean): string[] {
  const { source, target } = plan;
  const canSetProperties =
    ends.receiver.receiveFlags.includes('o') && ends.receiver.receiveFlags.includes('x');
  return [
    'receive',
    '-u',
    ...(ends.canResume ? ['-s'] : []),
    // The only thing that -F ever overwrites is an empty placeholder of our own.
    ...(isFirst && target?.isPlaceholder ? ['-F'] : []),
    ...(isFirst && canSetProperties ? propertyOptions(firstProperties(tag, plan)) : []),
    checked(source.copy),
  ];
}

/**
 * Sends one dataset's pending snapshots. Each is held before it sets out, and the one before it is released only
 * after it has arrived. So wherever this is cut off, the newest snapshot in common is safe from pruning.
 * Gives that snapshot under its two names.
 */
export async function deliver(
  delivery: Delivery,
  plan: DatasetPlan,
): Promise<{ source: Snapshot; target: string } | undefined> {
  const { ends, meter } = delivery;
  const { copy, isVolume } = plan.source;
  const tag = holdTag(delivery.tag);
  const markForPruning = async (snapshot: Snapshot, name: string): Promise<void> => {
    if (isScheduled(snapshot)) await setProperties(ends.target, name, { [SCHEDULE_PROPERTY]: REPLICATED });
  };

  if (plan.target?.partial !== undefined && !plan.resumes) await discardPartialReceive(ends.target, copy);
  if (plan.base !== undefined) {
    if (!plan.target?.isAdopted) await adoptCopy(ends.target, delivery.tag, copy, isVolume);
    if (plan.base.target.schedule === undefined)
      await markForPruning(plan.base.source, plan.base.target.name);
  }

  let base = plan.base && { source: plan.base.source, target: plan.base.target.name };
  for (const snapshot of plan.pending) {
    const wasPruned = (await hold(ends.source, tag, [snapshot.name])).size > 0;
    if (wasPruned) continue;

    const token = plan.resumes && snapshot === plan.pending[0] ? plan.target?.partial?.token : undefined;
    const send = sendArguments({ to: snapshot.name, from: base?.source.name, token }, flagsFor(ends, plan));
    const receive = receiveArguments(delivery, plan, base === undefined);
    delivery.onSend(snapshot, token ? 'from where it was cut off' : base ? 'incrementally' : 'in full');
    await pump(ends.source.start(send), ends.target.start(receive), meter).catch(async (error: unknown) => {
      // The sender takes this token for good, so it would block every later run too.
      if (isRejectedResume(error)) await discardPartialReceive(ends.target, copy);
      if (!isZfsError(error, 'modified') || base === undefined) throw error;
      throw obstructedBy([conflictOf(copy, 'diverged', [base.source], [])]);
    });

    const arrived = `${copy}@${snapshot.label}`;
    if (base === undefined) await adoptCopy(ends.target, delivery.tag, copy, isVolume);
    await hold(ends.target, tag, [arrived]);
    await markForPruning(snapshot, arrived);
    if (base !== undefined) {
      await Promise.all([
        release(ends.source, tag, [base.source.name]),
        release(ends.target, tag, [base.target]),
      ]);
    }
    base = { source: snapshot, target: arrived };
  }
  return base;
}
