import { Cell } from './cell.js';
import { type QueryValues, withQuery } from './query-string.js';

/** What follows the `#` of the address, so that every view and search can be bookmarked. */
export interface Route {
  readonly path: readonly string[];
  readonly query: Readonly<Record<string, string | undefined>>;
}

function readRoute(): Route {
  const [path = '', ...query] = location.hash.slice(1).split('?');
  return {
    path: path.split('/').filter(Boolean),
    query: Object.fromEntries(new URLSearchParams(query.join('?'))),
  };
}

export const route = new Cell(readRoute());
addEventListener('hashchange', () => route.set(readRoute()));

export function go(href: string): void {
  location.hash = href;
}

/** The address of this view with some of its query changed. */
export function hrefWith(changes: QueryValues): string {
  return withQuery(`#/${route.value.path.join('/')}`, { ...route.value.query, ...changes });
}

/** Changes the query without a new entry in the browser's history. */
export function setQuery(changes: QueryValues): void {
  history.replaceState(null, '', hrefWith(changes));
  route.set(readRoute());
}
