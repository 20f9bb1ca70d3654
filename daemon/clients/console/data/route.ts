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

/** In the history's state. Back and Forward lead to the host that was picked then. */
const VISITED = 'visited';

export const route = new Cell(readRoute());
history.replaceState(VISITED, '');

// A link that names no host stays on the one that is picked, and the address says so.
addEventListener('hashchange', () => {
  const { path, query } = readRoute();
  const { host } = route.value.query;
  const staysOnHost = history.state !== VISITED && host !== undefined;
  history.replaceState(
    VISITED,
    '',
    staysOnHost ? withQuery(`#/${path.join('/')}`, { host, ...query }) : null,
  );
  route.set(readRoute());
});

export function go(href: string): void {
  location.hash = href;
}

/** The address of this view with some of its query changed. */
export function hrefWith(changes: QueryValues): string {
  return withQuery(`#/${route.value.path.join('/')}`, { ...route.value.query, ...changes });
}

/** Changes the query without a new entry in the browser's history. */
export function setQuery(changes: QueryValues): void {
  history.replaceState(VISITED, '', hrefWith(changes));
  route.set(readRoute());
}
