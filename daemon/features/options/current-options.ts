import { type Language, LANGUAGES } from '../../common/languages.js';
import { isTimeZone } from '../../common/local-time.js';
import type { Hub } from '../../platform/store/journal/hub.js';
import type { Option } from './kinds.js';
import { OPTION_MODEL, type OptionStore } from './option-store.js';
import type { Options } from './types.js';

function hostTimeZone(): string {
  // With a TZ that ICU cannot name, this is undefined or Etc/Unknown.
  const name: string | undefined = new Intl.DateTimeFormat().resolvedOptions().timeZone;
  return name !== undefined && isTimeZone(name) ? name : 'UTC';
}

/** Keeps the options in step with the journal, so that reading one costs no query. */
export class CurrentOptions implements Options {
  readonly #stored: OptionStore;
  #values = new Map<string, Option['value']>();
  #changes = 0;
  #hostZone: string | undefined;
  readonly #listeners: ((key: string) => void)[] = [];

  constructor(stored: OptionStore) {
    this.#stored = stored;
  }

  async start(hub: Hub): Promise<void> {
    hub.listenToModel(OPTION_MODEL.type, (change) => {
      if (change.event !== 'object') return;
      const { key, value } = change.object as Option;
      this.#changes += 1;
      if (value === null) this.#values.delete(key);
      else this.#values.set(key, value);
      this.#announce(key);
    });
    hub.onGap(() => void this.load());
    await this.load();
  }

  get timezone(): string {
    const name = this.#values.get('timezone');
    return typeof name === 'string' ? name : (this.#hostZone ??= hostTimeZone());
  }

  get language(): Language {
    return LANGUAGES.find((language) => language === this.#values.get('language')) ?? 'en';
  }

  onChange(listener: (key: string) => void): void {
    this.#listeners.push(listener);
  }

  async load(): Promise<void> {
    const changes = this.#changes;
    const options = await this.#stored.list();
    // What was read may be older than a change that came meanwhile.
    if (changes !== this.#changes) return this.load();
    const before = this.#values;
    this.#values = new Map(options.map(({ key, value }) => [key, value]));
    for (const key of new Set([...before.keys(), ...this.#values.keys()])) {
      if (before.get(key) !== this.#values.get(key)) this.#announce(key);
    }
  }

  #announce(key: string): void {
    for (const listener of this.#listeners) listener(key);
  }
}
