import { isWebAddress } from '../../../common/links.js';
import { moment } from '../../../common/local-time.js';
import { type Phrase, phrase } from '../../../common/phrase.js';
import { htmlToText } from '../html.js';
import { NO_ID } from '../rows.js';
import { type AlertView, type Reader, viewAlert } from '../view.js';
import type { Notice } from './notice.js';

export interface Link {
  readonly label: string;
  readonly url: string;
}

/** A notice in words. */
export interface Message extends Omit<Notice, 'alert'> {
  readonly alert: AlertView;
  /** One line, such as `[PROBLEM] nas1: Pool tank is DEGRADED`. */
  readonly title: string;
  /** Plain text. */
  readonly body: string;
  /** The alert in the console, and the buttons that work outside it. */
  readonly links: readonly Link[];
  /** The alert in the console, if PUBLIC_URL is set. */
  readonly url: string | null;
  /** Of a message that gathers several. */
  readonly gathered?: Gathered;
}

export interface Gathered {
  readonly messages: readonly Message[];
  /** The words for those that find no room. */
  more(count: number): string;
}

export function consoleLink(reader: Reader, publicUrl: string, alertId = NO_ID): Link | undefined {
  if (publicUrl === '') return undefined;
  return {
    label: reader.text(phrase`Open in Deckhand`),
    url: `${publicUrl}/#/alerts${alertId === NO_ID ? '' : `/${alertId}`}`,
  };
}

/** What the message says beside the alert's own details. */
function remarks({ event, alert, isReminder, holdDownSeconds }: Notice): Phrase[] {
  const { content, times_seen: times, timestamp } = alert;
  const isCleared = event === 'cleared';
  const minutes = Math.ceil((holdDownSeconds ?? 0) / 60);
  return [
    isCleared &&
      (content.recovery
        ? phrase`This ends the alert: ${content.message}`
        : phrase`The cause of this alert is gone.`),
    isReminder === true && phrase`This alert has been open since ${moment(new Date(timestamp * 1000))}.`,
    content.occurrence !== undefined && times > 1 && phrase`It has happened ${times} times.`,
    minutes > 0 &&
      phrase`This alert keeps coming back. Its recovery is told once it has stayed away for ${minutes} min.`,
  ].filter((remark) => remark !== false);
}

export function composeMessage(notice: Notice, reader: Reader, publicUrl = ''): Message {
  const { event, machine, isReminder } = notice;
  const alert = viewAlert(notice.alert, reader);
  // The details and buttons of a cleared alert are no longer true.
  const isCleared = event === 'cleared';
  const label = reader.text({ raised: alert.severity, cleared: phrase`RESOLVED`, test: 'TEST' }[event]);
  const { message, recovery = message } = notice.alert.content;
  const headline = reader.text(isCleared ? recovery : isReminder ? phrase`${message} (reminder)` : message);
  const title = `[${label}] ${machine === null ? '' : `${machine}: `}${headline}`.replace(
    /[\s\p{Cc}]+/gu,
    ' ',
  );

  const paragraphs = [
    ...remarks(notice).map((remark) => reader.text(remark)),
    isCleared ? '' : htmlToText(alert.details),
  ];
  const buttons = Object.entries(isCleared ? {} : alert.actions)
    .filter(([, action]) => isWebAddress(action) && URL.canParse(action))
    .map(([name, action]) => ({ label: name, url: new URL(action).href }));
  const own = consoleLink(reader, publicUrl, alert.id);
  return {
    ...{ ...notice, alert, title },
    body: paragraphs.filter(Boolean).join('\n\n'),
    links: own ? [own, ...buttons] : buttons,
    url: own?.url ?? null,
  };
}

/** Cuts at a whole character, within a receiver's limit in UTF-8 bytes. */
export function fitBytes(text: string, limit: number): string {
  if (Buffer.byteLength(text) <= limit) return text;
  const { read } = new TextEncoder().encodeInto(text, new Uint8Array(limit - Buffer.byteLength('…')));
  return `${text.slice(0, read)}…`;
}
