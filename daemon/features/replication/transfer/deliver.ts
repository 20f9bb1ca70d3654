// Sends one dataset's pending snapshots, a range at a time.
import { errorMessage } from '../../../common/errors.js';
import { type Properties, propertyOptions, setProperties } from '../../../platform/host/zfs/changes.js';
import { isZfsError, runZfs, tolerate, ZfsError } from '../../../platform/host/zfs/host.js';
import type { Snapshot } from '../../../platform/host/zfs/listing.js';
import { checked, MAX_NAME_LENGTH } from '../../../platform/host/zfs/names.js';
import {
  discardPartialReceive,
  isRejectedResume,
  sendArguments,
  type Stream,
} from '../../../platform/host/zfs/streams.js';
import { copyProperties, safeguards } from '../../snapshots/copy-marks.js';
import type { Conflict } from '../../snapshots/types.js';
import { indexIfThere } from '../bases.js';
import type { Context } from './context.js';
import { type Base, type DatasetPlan, isSnapshot } from './plan.js';
import { pump } from './pump.js';
import type { Slots } from './slots.js';
import { requireSingleStream } from './stream-records.js';

/** Bounds what a killed run leaves held, and what is in memory. */
const MAX_RANGE = 1000;

/** What a stream from another machine must not set here, whatever it holds. */
const BARRED_PROPERTIES = ['mountpoint', 'sharenfs', 'sharesmb'];

/** Looks after the bases while snapshots are sent. */
export interface Keeper {
  readonly canSendRanges: boolean;
  /** Before a range sets out. Gives the names of those that have been destroyed since the survey. */
  hold(base: Base | undefined, range: readonly Snapshot[]): Promise<Set<string>>;
  /** After it, also when only some of it arrived, or none. */
  advance(
    copy: string,
    old: Base | undefined,
    arrived: readonly Snapshot[],
    unsent: readonly Snapshot[],
  ): Promise<void>;
}

/** The copy's files were changed, which only receiving shows. */
export class Diverged extends Error {
  override readonly name = 'Diverged';
  readonly conflict: Conflict;

  constructor(dataset: string, { guid }: Snapshot) {
    super(`${dataset} has diverged`);
    this.conflict = { dataset, reason: 'diverged', snapshots: [], snapshot_count: 0, newest_guid: guid };
  }
}

export class Delivery {
  /** As it stands. Undefined until the copy exists. */
  base: Base | undefined;
  readonly #context: Context;
  readonly #plan: DatasetPlan;
  readonly #keeper: Keeper;
  readonly #streams: Slots;
  readonly #onCreated: () => void;

  constructor(context: Context, plan: DatasetPlan, keeper: Keeper, streams: Slots, onCreated: () => void) {
    this.base = plan.base;
    this.#context = context;
    this.#plan = plan;
    this.#keeper = keeper;
    this.#streams = streams;
    this.#onCreated = onCreated;
  }

  async run(): Promise<void> {
    const { source, target, start, end, resumes } = this.#plan;
    if (target?.partial !== undefined && !resumes)
      await discardPartialReceive(this.#context.ends.target, source.copy);
    if (this.base !== undefined && !target?.isAdopted) await this.#adopt();
    for (let position = start; position < end; position += MAX_RANGE) {
      const wanted = [...source.snapshots.range(position, Math.min(end, position + MAX_RANGE))];
      const gone = await this.#keeper.hold(this.base, wanted);
      if (this.base !== undefined && gone.has(this.base.source.name))
        throw new Error(`${this.base.source.name} was destroyed during the run`);
      await this.#sendRange(wanted.filter(({ name }) => !gone.has(name)));
    }
    if (this.base === undefined)
      throw new Error(`The snapshots of ${source.name} were destroyed during the run`);
  }

  async #sendRange(range: readonly Snapshot[]): Promise<void> {
    const { copy } = this.#plan.source;
    const old = this.base;
    let count = 0;
    try {
      await this.#freeNames(range);
      while (count < range.length) count += await this.#sendSome(range.slice(count));
    } catch (error) {
      // With the link down, what arrived is unknown, so all stays held for the next run.
      if (error instanceof ZfsError || error instanceof Diverged)
        await this.#salvage(old, range).catch(() => {});
      throw error;
    }
    await this.#keeper.advance(copy, old, range, []);
  }

  async #salvage(old: Base | undefined, range: readonly Snapshot[]): Promise<void> {
    const { ends } = this.#context;
    const { copy } = this.#plan.source;
    const newest = (await indexIfThere(ends.target, copy, false)).get(copy)?.at(-1);
    const count = range.findIndex(({ guid }) => guid === newest?.guid) + 1;
    if (count === 0 && newest?.guid !== old?.target.guid) return;
    // The next one stays held where its stream can be resumed.
    await this.#keeper.advance(
      copy,
      old,
      range.slice(0, count),
      range.slice(count + (ends.canResume ? 1 : 0)),
    );
  }

  /** A name that the source has used again is still taken on the copy, whose snapshot keeps its data under another. */
  async #freeNames(range: readonly Snapshot[]): Promise<void> {
    const labels = new Set(range.map(({ label }) => label));
    for (const snapshot of this.#plan.target?.snapshots ?? []) {
      if (!labels.has(snapshot.label)) continue;
      const suffix = `-${new Date(snapshot.created * 1000).toISOString().slice(0, 10)}-${snapshot.txg}`;
      const name = snapshot.name.slice(0, MAX_NAME_LENGTH - suffix.length) + suffix;
      const rename = ['rename', checked(snapshot.name), checked(name)];
      // It may have been pruned since the survey.
      if (
        (await runZfs(this.#context.ends.target, rename).catch(tolerate(undefined, 'missing'))) === undefined
      )
        continue;
      this.#context.note(
        `Renamed ${snapshot.name} to ${name}, since the source has a new snapshot of that name`,
      );
      if (this.base?.target.guid === snapshot.guid) Object.assign(this.base.target, { name });
    }
  }

  /** One stream, with as many of them as it can take. Gives how many that is. */
  async #sendSome(snapshots: readonly Snapshot[]): Promise<number> {
    const { source, target, start, resumes, origin } = this.#plan;
    const { base } = this;
    const resumesNow = resumes && snapshots[0]?.guid === source.snapshots.at(start)?.guid;
    const isRange =
      snapshots.length > 1 &&
      !resumesNow &&
      base !== undefined &&
      isSnapshot(base.source) &&
      this.#keeper.canSendRanges;
    const last = isRange ? snapshots.at(-1) : snapshots[0];
    if (last === undefined) return 0;

    const to = last.name;
    if (resumesNow) await this.#stream({ to, token: target?.partial?.token }, 'from where it was cut off');
    else if (base !== undefined) {
      const how = isRange ? `incrementally, with the ${snapshots.length - 1} before it` : 'incrementally';
      await this.#stream({ to, from: base.source.name, isRange }, how);
    } else if (origin === undefined) await this.#stream({ to }, 'in full');
    else {
      const from = origin.snapshot.name;
      await this.#stream({ to, from }, `as a clone of ${from}`, origin.target).catch((error: unknown) => {
        if (!(
          error instanceof ZfsError &&
          /origin|clone|encryption/.test(error.message.replaceAll(source.copy, ''))
        ))
          throw error;
        this.#context.log(errorMessage(error));
        return this.#stream({ to }, 'in full');
      });
    }

    this.base = {
      source: last,
      target: { ...last, dataset: source.copy, name: `${source.copy}@${last.label}` },
    };
    if (base === undefined) {
      if (!this.#context.ends.canSetProperties || target !== undefined) await this.#adopt();
      this.#onCreated();
    }
    return isRange ? snapshots.length : 1;
  }

  async #stream(stream: Stream, how: string, origin?: string): Promise<void> {
    const { ends, meter } = this.#context;
    const { source } = this.#plan;
    const receive = this.#receiveArguments(origin);
    const send = sendArguments(stream, source.raw ? ['-w'] : ends.sendFlags);
    // `send -I` holds its snapshots. In a ZFS as old as zfs-fuse, they stay held unless it releases them itself.
    const isShielded = stream.isRange && !ends.sender.estimate;
    // With -F, a stream of several datasets could destroy the copies below the placeholder.
    const guard = receive.includes('-F') && this.#isFromAfar ? requireSingleStream : undefined;
    try {
      await this.#streams.run((leave) => {
        this.#context.log(`Sending ${stream.to} ${how}`);
        this.#context.onStream(stream.to);
        const sender = ends.source.start(send, { isShielded });
        // With all sent, the receiver only waits for its pool's transactions, which the next stream can share.
        void sender.ending().then(leave, leave);
        return pump(sender, ends.target.start(receive), meter, guard);
      });
    } catch (error) {
      // The sender takes this token for good, so it would block every later run too.
      if (isRejectedResume(error)) await discardPartialReceive(ends.target, source.copy);
      if (!isZfsError(error, 'modified') || this.base === undefined) throw error;
      throw new Diverged(source.copy, this.base.target);
    }
  }

  get #isFromAfar(): boolean {
    const { direction, ssh } = this.#context.order.definition;
    return direction === 'pull' && ssh !== null;
  }

  #receiveArguments(origin: string | undefined): string[] {
    const { ends } = this.#context;
    const { source, target } = this.#plan;
    const isFirst = this.base === undefined;
    const barred = this.#isFromAfar && !source.isVolume ? BARRED_PROPERTIES : [];
    const properties = isFirst
      ? { ...this.#firstProperties(), ...(origin && { origin: checked(origin) }) }
      : {};
    return [
      'receive',
      '-u',
      ...(ends.canResume ? ['-s'] : []),
      // The only thing that -F ever overwrites is an empty placeholder of our own.
      ...(isFirst && target?.isPlaceholder ? ['-F'] : []),
      ...(ends.canSetProperties
        ? [...propertyOptions(properties), ...barred.flatMap((name) => ['-x', name])]
        : []),
      checked(source.copy),
    ];
  }

  /** Set as the first stream lands. A placeholder keeps its own mark until it has been replaced. */
  #firstProperties(): Properties {
    const { source, target, resumes } = this.#plan;
    const { tag, restore } = this.#context.order;
    const { compression } = { ...source.record.inherited, ...source.record.own };
    return {
      ...(target?.isPlaceholder
        ? safeguards(source.isVolume)
        : copyProperties(tag, source.copy, source.isVolume)),
      ...(source.isPlainBelowRaw && !resumes && { encryption: 'off' }),
      // Set afterwards, it would not apply to what has been restored.
      ...(restore && !source.raw && compression !== undefined && { compression }),
    };
  }

  #adopt(): Promise<void> {
    const { ends, order } = this.#context;
    const { copy, isVolume } = this.#plan.source;
    return setProperties(ends.target, copy, copyProperties(order.tag, copy, isVolume), ends.receiver);
  }
}
