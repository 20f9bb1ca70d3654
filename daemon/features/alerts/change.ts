import type { Phrase, PhraseValue } from '../../common/phrase.js';
import { familyOf } from './keys.js';
import { isSafeAction } from '../../common/links.js';
import { ANY_DAEMON, digest, nowInSeconds } from './rows.js';
import type { BuiltInAlert, ClearOptions, Paragraph, ReconcileOptions, Scope, Severity } from './types.js';
import type { AlertContent } from './view.js';

const MAX_VALUE_LENGTH = 1000;
const MAX_OUTPUT_LENGTH = 8000;

/** A built-in alert, fit to store. */
export interface Raised {
  readonly key: string;
  readonly machineId: number | null;
  readonly severity: Severity;
  readonly content: AlertContent;
  readonly cause: string;
  readonly ttl: number | null;
  /** Of all the above. */
  readonly fingerprint: string;
}

/** What a feature wants one key, or a whole family, to be. Applying it twice does no more than once. */
export interface Change {
  readonly owner: number;
  readonly family: string;
  /** Absent when it speaks for the whole family. */
  readonly key?: string;
  /** Whatever else it speaks for is cleared. */
  readonly raised: readonly Raised[];
  readonly absent?: ReconcileOptions['absent'];
  /** When it was asked for, which may be long before the store is back. */
  readonly at: number;
}

/** PostgreSQL takes neither NUL nor half a surrogate pair, and programs print anything. */
function storable(text: string): string {
  return text.replace(/[\0\p{Cs}]/gu, '\ufffd');
}

function shortenValue(value: PhraseValue): PhraseValue {
  if (typeof value === 'object') return shortenPhrase(value);
  return typeof value === 'string' && value.length > MAX_VALUE_LENGTH
    ? `${value.slice(0, MAX_VALUE_LENGTH)}…`
    : value;
}

function shortenPhrase({ template, values }: Phrase): Phrase {
  return { template, values: values.map(shortenValue) };
}

function shortenParagraph(paragraph: Paragraph): Paragraph {
  if (!('preformatted' in paragraph)) return shortenPhrase(paragraph);
  // A program's last lines say why it failed.
  const { preformatted } = paragraph;
  return preformatted.length > MAX_OUTPUT_LENGTH
    ? { preformatted: `…${preformatted.slice(-MAX_OUTPUT_LENGTH)}` }
    : paragraph;
}

function prepare(alert: BuiltInAlert, owner: number): Raised {
  const content: AlertContent = {
    message: shortenPhrase(alert.message),
    details: (alert.details ?? []).map(shortenParagraph),
    actions: (alert.actions ?? []).filter(({ action }) => isSafeAction(action)),
    data: alert.data ?? {},
    recovery: alert.recovery && shortenPhrase(alert.recovery),
    magnitude: alert.magnitude,
    occurrence: alert.occurrence,
    toEveryChannel: alert.toEveryChannel,
  };
  const raised = JSON.parse(
    JSON.stringify({
      key: alert.key,
      machineId: owner === ANY_DAEMON ? (alert.machineId ?? null) : owner,
      severity: alert.severity,
      content,
      cause: alert.cause ?? '',
      ttl: alert.ttlSeconds ?? null,
    }),
    (_name, value: unknown) => (typeof value === 'string' ? storable(value) : value),
  ) as Omit<Raised, 'fingerprint'>;
  return { ...raised, fingerprint: digest(raised) };
}

/** Words the calls of one machine's features as changes. */
export class Changes {
  readonly #machineId: number;

  constructor(machineId: number) {
    this.#machineId = machineId;
  }

  raise(alert: BuiltInAlert): Change {
    const change = this.clear(alert.key, alert.scope);
    return { ...change, raised: [prepare(alert, change.owner)] };
  }

  clear(key: string, options?: Scope | ClearOptions): Change {
    const { scope, recovery }: ClearOptions = typeof options === 'object' ? options : { scope: options };
    const absent = recovery && ((): Phrase => recovery);
    return { ...this.reconcile(familyOf(key), [], { scope, absent }), key: storable(key) };
  }

  forget(key: string, scope?: Scope): Change {
    return { ...this.clear(key, scope), absent: () => 'forget' };
  }

  reconcile(family: string, current: readonly BuiltInAlert[], options?: Scope | ReconcileOptions): Change {
    const { scope = current[0]?.scope, absent }: ReconcileOptions =
      typeof options === 'object' ? options : { scope: options };
    const owner = scope === 'fleet' ? ANY_DAEMON : this.#machineId;
    const stranger = current.find(({ key }) => familyOf(key) !== family);
    if (stranger) throw new Error(`The alert ${stranger.key} is not of the family ${family}`);
    const byKey = new Map(current.map((alert) => [storable(alert.key), prepare(alert, owner)]));
    return { owner, family, raised: [...byKey.values()], absent, at: nowInSeconds() };
  }
}
