import { randomUUID } from 'node:crypto';
import { type AlertRow, digest, toStored } from '../rows.js';
import type { AlertEvent } from '../rules.js';
import { isAbove, type Severity } from '../types.js';
import type { StoredAlert } from '../view.js';
import { channelAlertKey } from './channel-alert.js';

/** What happened to an alert. It is queued whole, since the alert may be gone by the time it is sent. */
export interface Notice {
  /** The same in every attempt, so that a receiver can drop a repeat. */
  readonly id: string;
  readonly event: 'raised' | 'cleared' | 'test';
  /** In seconds since the epoch. */
  readonly at: number;
  /** The name of the machine that the alert is about. */
  readonly machine: string | null;
  readonly alert: StoredAlert;
  readonly alertUid?: string;
  readonly cause?: string;
  /** The channel has heard nothing of this fault yet. */
  readonly isFirst?: boolean;
  readonly isReminder?: boolean;
  /** Set while the alert is flapping. */
  readonly holdDownSeconds?: number;
}

export interface Subscription {
  readonly id: number;
  readonly min_severity: Severity | null;
}

/** Whether a channel gets this built-in alert at that severity. */
export function subscribes(
  channel: Subscription,
  alert: Pick<StoredAlert, 'key' | 'content'>,
  severity: Severity,
): boolean {
  if (alert.key === channelAlertKey(channel.id)) return false;
  if (alert.content.toEveryChannel) return true;
  return channel.min_severity !== null && !isAbove(channel.min_severity, severity);
}

export function newNotice(
  event: AlertEvent['event'],
  at: number,
  alert: AlertRow,
  machine: string | null,
): Notice {
  return {
    id: randomUUID(),
    event,
    at,
    machine,
    alert: toStored(alert),
    alertUid: alert.uid,
    cause: alert.cause,
  };
}

/** Each channel that heard of an alert hears of its clearing. */
export function noticeFor(
  channel: Subscription,
  { event, at, alert, earlierPeak }: AlertEvent,
  machine: string | null,
): Notice | undefined {
  const hasHeard = earlierPeak !== undefined && subscribes(channel, alert, earlierPeak);
  if (!(event === 'cleared' ? hasHeard : subscribes(channel, alert, alert.severity))) return undefined;
  return { ...newNotice(event, at, alert, machine), isFirst: !hasHeard };
}

/** The same for all messages about one key on one machine, whatever the alert's id. */
export function topicOf({ alert }: Notice): string {
  return digest([alert.machine_id, alert.key]);
}

export function isUrgent({ event, alert, isReminder }: Notice): boolean {
  return event === 'raised' && alert.severity === 'PROBLEM' && !isReminder;
}
