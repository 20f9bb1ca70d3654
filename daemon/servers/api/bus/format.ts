import type { EventFormat } from '../../../platform/store/journal/subscription.js';
import type { JournalEvent, ModelChange } from '../../../platform/store/journal/types.js';
import type { Options } from '../../../features/options/types.js';
import { Locale } from '../locale.js';
import type { Localizer } from '../types.js';
import type { Listener } from './tickets.js';

/** Turns stored changes into the messages of the event bus. */
export class BusFormats {
  readonly #options: Options;
  readonly localizers = new Map<string, Localizer>();

  constructor(options: Options) {
    this.#options = options;
  }

  /** With `types`, only changes of those models. */
  async formatFor({ language, timeZone }: Listener, types?: readonly string[]): Promise<EventFormat> {
    const locale = await Locale.of(language, timeZone ?? this.#options.timezone);
    const wanted = types && new Set(types);
    return {
      key: JSON.stringify(['bus', language, timeZone, types]),
      render: (event) => {
        if (wanted?.has(event.modelType ?? '') === false) return undefined;
        const json = this.#localize(event, locale, timeZone);
        // Spliced in, so that a large object is never parsed.
        return event.seq === undefined ? json : `${json.slice(0, -1)},"seq":${event.seq}}`;
      },
    };
  }

  #localize(event: JournalEvent, locale: Locale, timeZone = this.#options.timezone): string {
    const localize = this.localizers.get(event.modelType ?? '');
    if (localize === undefined) return event.json;
    const change = event.data as ModelChange;
    if (change.event === 'delete') return event.json;
    return JSON.stringify({ ...change, object: localize(change.object as never, locale.inZone(timeZone)) });
  }
}
