import type { EventFormat } from '../../events/subscription.js';
import type { JournalEvent, ModelChange } from '../../events/types.js';
import type { Options } from '../../options/types.js';
import { Locale } from '../locale.js';
import type { Localiser } from '../types.js';
import type { Listener } from './tickets.js';

/** Turns stored changes into the messages of the event bus. */
export class BusFormats {
  readonly localisers = new Map<string, Localiser>();

  constructor(private readonly options: Options) {}

  /** With `types`, only changes of those models. */
  async formatFor({ language, timeZone }: Listener, types?: readonly string[]): Promise<EventFormat> {
    const locale = await Locale.of(language, timeZone ?? this.options.timezone);
    const wanted = types && new Set(types);
    return {
      key: JSON.stringify(['bus', language, timeZone, types]),
      render: (event) => {
        if (wanted?.has(event.modelType ?? '') === false) return undefined;
        const json = this.#localise(event, locale, timeZone);
        // Spliced in, so that a large object is never parsed.
        return event.seq === undefined ? json : `${json.slice(0, -1)},"seq":${event.seq}}`;
      },
    };
  }

  #localise(event: JournalEvent, locale: Locale, timeZone = this.options.timezone): string {
    const localise = this.localisers.get(event.modelType ?? '');
    if (localise === undefined) return event.json;
    const change = event.data as ModelChange;
    if (change.event === 'delete') return event.json;
    return JSON.stringify({ ...change, object: localise(change.object as never, locale.inZone(timeZone)) });
  }
}
