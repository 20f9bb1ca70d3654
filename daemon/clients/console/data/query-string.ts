export type QueryValues = Readonly<Record<string, string | number | boolean | null | undefined>>;

/** `path?name=value`, leaving out what is empty or false. */
export function withQuery<Path extends string>(path: Path, values: QueryValues): Path | `${Path}?${string}` {
  const given = Object.entries(values).filter(([, value]) => value || value === 0);
  const query = new URLSearchParams(given.map(([name, value]) => [name, String(value)])).toString();
  return query === '' ? path : `${path}?${query}`;
}
