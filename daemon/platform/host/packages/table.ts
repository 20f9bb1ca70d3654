// Both package managers print in a format of our choosing. No field holds these two ASCII separators.
const FIELD_SEPARATOR = '\x1f';
const ROW_SEPARATOR = '\x1e';

/** The format that prints one row of these columns, each given by its placeholder. */
export function rowFormat(columns: Readonly<Record<string, string>>): string {
  return Object.values(columns).join(FIELD_SEPARATOR) + ROW_SEPARATOR;
}

export function readRows<Column extends string>(
  output: string,
  columns: Readonly<Record<Column, string>>,
): Record<Column, string>[] {
  const names = Object.keys(columns);
  return output
    .split(ROW_SEPARATOR)
    .slice(0, -1)
    .map((row) => {
      const values = row.replace(/^\n/, '').split(FIELD_SEPARATOR);
      return Object.fromEntries(names.map((name, index) => [name, values[index] ?? ''])) as Record<
        Column,
        string
      >;
    });
}
