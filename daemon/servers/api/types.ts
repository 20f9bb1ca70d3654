import type { Locale } from './locale.js';
import type { Route } from './route.js';

/** Turns a model as it was published, with phrases in it, into what one listener sees. */
export type Localizer = (published: never, locale: Locale) => object;

/** Where features plug into the /api server. */
export interface Api {
  addRoutes(routes: readonly Route[]): void;
  /** The event bus calls it once per change, language and time zone. It must give what GET gives. */
  localizeModel(type: string, localize: Localizer): void;
}
