import { readdir } from 'node:fs/promises';
import type { Language } from '../../common/languages.js';
import { inTimeZone } from '../../common/local-time.js';
import { type PhraseValue, renderPhrase } from '../../common/phrase.js';

/** The default export of each file in translations/: English templates, each with its other languages. */
export type Translations = Readonly<Record<string, Readonly<Record<Exclude<Language, 'en'>, string>>>>;

type Catalog = ReadonlyMap<string, Translations[string]>;

async function readCatalog(): Promise<Catalog> {
  const folder = new URL('translations/', import.meta.url);
  const names = (await readdir(folder)).filter((name) => name.endsWith('.js'));
  const files = await Promise.all(
    names.map((name) => import(new URL(name, folder).href) as Promise<{ default: Translations }>),
  );
  return new Map(files.flatMap((file) => Object.entries(file.default)));
}

let catalog: Promise<Catalog> | undefined;

/** How one reader wants text and times. */
export class Locale {
  readonly #catalog: Catalog | undefined;

  private constructor(
    readonly language: Language,
    readonly timeZone: string,
    catalog?: Catalog,
  ) {
    this.#catalog = catalog;
  }

  /** Translations are loaded when the first reader needs them. */
  static async of(language: Language, timeZone: string): Promise<Locale> {
    if (language === 'en') return Locale.english(timeZone);
    return new Locale(language, timeZone, await (catalog ??= readCatalog()));
  }

  static english(timeZone: string): Locale {
    return new Locale('en', timeZone);
  }

  inZone(timeZone: string): Locale {
    return new Locale(this.language, timeZone, this.#catalog);
  }

  /** A template without a translation stays English. */
  readonly translate = (template: string): string =>
    this.language === 'en' ? template : (this.#catalog?.get(template)?.[this.language] ?? template);

  /** Translates a phrase and shows each `moment` in it as local time. A plain string stays as it is. */
  text(text: PhraseValue): string {
    return renderPhrase(inTimeZone(text, this.timeZone), this.translate);
  }
}
