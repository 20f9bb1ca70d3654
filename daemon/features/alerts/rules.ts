import { randomUUID } from 'node:crypto';
import type { Change, Raised } from './change.js';
import { CLOCK_SKEW_SECONDS } from './deadlines.js';
import { familyOf } from './keys.js';
import { type AlertRow, NO_ID, slotOf } from './rows.js';
import { isAbove, type Severity, type Verdict } from './types.js';

export const OUTCOMES = ['cleared', 'dismissed', 'expired', 'forgotten', 'replaced'] as const;

export type Outcome = (typeof OUTCOMES)[number];

/** What a change wants of one key, as plain JSON. */
export type Step =
  | { readonly key: string; readonly raised: Raised }
  | { readonly key: string; readonly verdict: Exclude<Verdict, 'keep'> };

export interface EndedAlert {
  readonly alert: AlertRow;
  readonly outcome: Outcome;
  readonly at: number;
}

/** Something that channels and the log are told of. */
export interface AlertEvent {
  readonly event: 'raised' | 'cleared';
  readonly at: number;
  readonly alert: AlertRow;
  /** The highest severity that was told before, if any. */
  readonly earlierPeak?: Severity;
}

export interface Transition {
  readonly ended?: EndedAlert;
  readonly next?: AlertRow;
  readonly event?: AlertEvent;
}

export interface Circumstances {
  readonly owner: number;
  readonly at: number;
  /** Its ttl is over, although the store may not have marked it yet. */
  readonly hasExpired: boolean;
  /** Channels may have been told of its recovery by a run that could record nothing. */
  readonly isInDoubt?: boolean;
}

/** `existing` are the alerts that the change speaks for. */
export function stepsOf(change: Change, existing: Iterable<Pick<AlertRow, 'key' | 'content'>>): Step[] {
  const steps: Step[] = change.raised.map((raised) => ({ key: raised.key, raised }));
  const current = new Set(steps.map(({ key }) => key));
  for (const { key, content } of existing) {
    if (current.has(key)) continue;
    const verdict = change.absent?.({ key, data: content.data }) ?? 'clear';
    if (verdict !== 'keep') steps.push({ key, verdict });
  }
  return steps;
}

/** The life of a built-in alert: raised once, updated while it lasts, and ended. Undefined if nothing changes. */
export function transition(
  previous: AlertRow | undefined,
  step: Step,
  given: Circumstances,
): Transition | undefined {
  if ('raised' in step) {
    return previous?.fingerprint === step.raised.fingerprint && !given.isInDoubt
      ? undefined
      : raise(previous, step.raised, given);
  }
  if (!previous) return undefined;
  const { verdict } = step;
  const { at } = given;
  if (verdict === 'forget') return { ended: { alert: previous, outcome: 'forgotten', at } };
  const alert =
    verdict === 'clear' ? previous : { ...previous, content: { ...previous.content, recovery: verdict } };
  return {
    ended: { alert, outcome: 'cleared', at },
    event: { event: 'cleared', at, alert, earlierPeak: previous.peak_severity },
  };
}

function deservesMessage(previous: AlertRow, raised: Raised, isHidden: boolean): boolean {
  if (previous.cause !== raised.cause || isAbove(raised.severity, previous.severity)) return true;
  const { occurrence, magnitude = 0 } = raised.content;
  const hasGrown = magnitude > 0 && magnitude >= 2 * (previous.content.magnitude ?? Infinity);
  return isHidden && (hasGrown || occurrence !== previous.content.occurrence);
}

function raise(
  previous: AlertRow | undefined,
  raised: Raised,
  { owner, at, hasExpired, isInDoubt }: Circumstances,
): Transition {
  const { key, severity, content, cause, fingerprint, ttl } = raised;
  const isHidden = previous !== undefined && (previous.dismissed || hasExpired);
  const notifies =
    !previous || (isInDoubt === true && !isHidden) || deservesMessage(previous, raised, isHidden);
  const revision = (previous?.revision ?? 0) + 1;
  // A hidden alert keeps what it said when it was hidden, which is what growth is measured from.
  if (isHidden && !notifies) return { next: { ...previous, fingerprint, revision } };

  const open = isHidden ? undefined : previous;
  const isRepeat = content.occurrence !== previous?.content.occurrence;
  const timestamp = open && open.timestamp <= at + CLOCK_SKEW_SECONDS ? open.timestamp : at;
  // A ttl counts from the timestamp, so a new cause or occurrence lengthens it.
  const renewedTtl = ttl === null ? null : Math.ceil(at - timestamp) + ttl;
  const keepsTtl = !notifies && !isRepeat && ttl !== null && timestamp === open?.timestamp;
  const next: AlertRow = {
    ...{ key, owner, severity, content, cause, fingerprint, timestamp, revision },
    id: open?.id ?? NO_ID,
    uid: open?.uid ?? randomUUID(),
    slot: slotOf(owner, key),
    family: familyOf(key),
    machine_id: raised.machineId,
    peak_severity: previous && isAbove(previous.peak_severity, severity) ? previous.peak_severity : severity,
    dismissed: false,
    last_seen: at,
    times_seen: (open?.times_seen ?? 0) + Number(!open || isRepeat || content.occurrence === undefined),
    ttl: keepsTtl ? (open.ttl ?? renewedTtl) : renewedTtl,
    notified: notifies ? { at } : (open?.notified ?? null),
  };
  return {
    ended: isHidden
      ? { alert: previous, outcome: previous.dismissed ? 'dismissed' : 'expired', at }
      : undefined,
    next,
    event: notifies ? { event: 'raised', at, alert: next, earlierPeak: previous?.peak_severity } : undefined,
  };
}
