import type { Level } from '../../common/levels.js';
import type { Model } from '../../platform/store/journal/types.js';
import type { Phrase, PhraseValue } from '../../common/phrase.js';
import { escapeHtml } from './html.js';
import type { Paragraph, Severity } from './types.js';

export const ALERT_MODEL: Model = { type: 'PersistentAlert', level: 'audit' };

/** What an alert says. A custom alert has strings where a built-in one has phrases. */
export interface AlertContent {
  readonly message: PhraseValue;
  /** A string is sanitized HTML. */
  readonly details: string | readonly Paragraph[];
  readonly actions: readonly { readonly label: PhraseValue; readonly action: string }[];
  readonly data: Readonly<Record<string, unknown>>;
  readonly recovery?: Phrase;
  readonly magnitude?: number;
  readonly occurrence?: string;
  readonly toEveryChannel?: boolean;
}

interface AlertFacts {
  readonly id: number;
  readonly key: string;
  readonly machine_id: number | null;
  readonly severity: Severity;
  /** Times are in seconds since the epoch. */
  readonly timestamp: number;
  readonly last_seen: number;
  readonly times_seen: number;
  readonly ttl: number | null;
}

/** As it is stored and published, in no language yet. */
export interface StoredAlert extends AlertFacts {
  readonly content: AlertContent;
}

/** With the access level of whoever made it, or null for a built-in alert. */
export interface AuthoredAlert extends StoredAlert {
  readonly author_level: Level | null;
}

/** As one reader sees it. */
export interface AlertView extends AlertFacts {
  readonly message: string;
  readonly details: string;
  readonly actions: Readonly<Record<string, string>>;
  readonly data: AlertContent['data'];
}

/** Puts phrases into someone's language and time zone. */
export interface Reader {
  text(text: PhraseValue): string;
}

function paragraphHtml(paragraph: Paragraph, reader: Reader): string {
  return 'preformatted' in paragraph
    ? `<pre>${escapeHtml(paragraph.preformatted)}</pre>`
    : `<p>${escapeHtml(reader.text(paragraph))}</p>`;
}

export function detailsHtml({ details }: AlertContent, reader: Reader): string {
  return typeof details === 'string'
    ? details
    : details.map((paragraph) => paragraphHtml(paragraph, reader)).join('\n');
}

export function viewAlert(alert: StoredAlert, reader: Reader): AlertView {
  const { message, actions, data } = alert.content;
  return {
    actions: Object.fromEntries(actions.map(({ label, action }) => [reader.text(label), action])),
    data,
    details: detailsHtml(alert.content, reader),
    id: alert.id,
    key: alert.key,
    last_seen: alert.last_seen,
    machine_id: alert.machine_id,
    message: reader.text(message),
    severity: alert.severity,
    times_seen: alert.times_seen,
    timestamp: alert.timestamp,
    ttl: alert.ttl,
  };
}
