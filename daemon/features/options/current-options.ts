import { type Language, LANGUAGES } from '../../common/languages.js';
import { isTimeZone } from '../../common/local-time.js';
import type { Hub } from '../../platform/store/journal/hub.js';
import type { LocalCopy } from '../../platform/store/local-copy.js';
import type { Option } from './kinds.js';
import { OPTION_MODEL, type OptionStore } from './option-store.js';
import type { Options } from './types.js';

const LOCAL_NAME = 'options';
const LOCAL_KEYS = ['timezone', 'language'];

export function hostTimeZone(): string {
  // With a TZ that ICU cannot name, this is undefined or Etc/Unknown.
  const name: string | undefined = new Intl.DateTimeFormat().resolvedOptions().timeZone;
  return name !== undefined && isTimeZone(name) ? name : 'UTC';
}

/** Keeps the options in step with the journal, so that reading one costs no query. */
export class CurrentOptions implements Options {
  readonly #stored: OptionStore;
  readonly #local: LocalCopy | undefined;
  #values: Map<string, Option['value']>;
  #isListening = false;
  #changes = 0;
  #hostZone: string | undefined;
  readonly #listeners: ((key: string) => void)[] = [];

  constructor(stored: OptionStore, local?: LocalCopy) {
    this.#stored = stored;
    this.#local = local;
    this.#values = new Map(local?.get<[string, Option['value']][]>(LOCAL_NAME));
  }

  /** May be called again after a failure. */
  async start(hub: Hub): Promise<void> {
    if (this.#isListening) return this.load();
    this.#isListening = true;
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
    this.#local?.set(
      LOCAL_NAME,
      [...this.#values].filter(([name]) => LOCAL_KEYS.includes(name)),
    );
    for (const listener of this.#listeners) listener(key);
  }
}
