import { htmlToText } from '../html.js';
import { isWebAddress } from '../../../common/links.js';
import { type AlertView, type Reader, type StoredAlert, viewAlert } from '../view.js';
import { phrase } from '../../../common/phrase.js';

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
}

/** A notice in words. */
export interface Message extends Omit<Notice, 'alert'> {
  readonly alert: AlertView;
  /** One line, such as `[PROBLEM] nas1: Pool tank is DEGRADED`. */
  readonly title: string;
  /** Plain text. */
  readonly body: string;
  /** The buttons that work outside the console. */
  readonly links: readonly { readonly label: string; readonly url: string }[];
}

export function composeMessage(notice: Notice, reader: Reader): Message {
  const { event, machine } = notice;
  const alert = viewAlert(notice.alert, reader);
  const recovery = event === 'cleared' ? notice.alert.content.recovery : undefined;
  const label = reader.text({ raised: alert.severity, cleared: phrase`RESOLVED`, test: 'TEST' }[event]);
  const title =
    `[${label}] ${machine === null ? '' : `${machine}: `}${recovery ? reader.text(recovery) : alert.message}`.replace(
      /[\s\p{Cc}]+/gu,
      ' ',
    );
  // The details and buttons of a cleared alert are no longer true.
  if (event === 'cleared') {
    return {
      ...notice,
      alert,
      title,
      body: reader.text(phrase`The cause of this alert is gone.`),
      links: [],
    };
  }
  const links = Object.entries(alert.actions)
    .filter(([, action]) => isWebAddress(action) && URL.canParse(action))
    .map(([name, action]) => ({ label: name, url: new URL(action).href }));
  return { ...notice, alert, title, body: htmlToText(alert.details), links };
}

/** Cuts at a whole character, within a receiver's limit in UTF-8 bytes. */
export function fitBytes(text: string, limit: number): string {
  if (Buffer.byteLength(text) <= limit) return text;
  const { read } = new TextEncoder().encodeInto(text, new Uint8Array(limit - Buffer.byteLength('…')));
  return `${text.slice(0, read)}…`;
}
