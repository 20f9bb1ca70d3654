/** Which alerts a silence is for. One that names both needs both to match. */
export interface SilenceTarget {
  readonly key_pattern: string | null;
  readonly machine_id: number | null;
}

/** Only `*` is special, since keys have `?` in them. */
function matchesPattern(pattern: string, text: string): boolean {
  const [first = '', ...middle] = pattern.split('*');
  const last = middle.pop();
  if (last === undefined) return text === first;
  if (!text.startsWith(first)) return false;
  let position = first.length;
  for (const piece of middle) {
    const found = text.indexOf(piece, position);
    if (found < 0) return false;
    position = found + piece.length;
  }
  return text.length - last.length >= position && text.endsWith(last);
}

/** A pattern matches the whole key, or the kind of alert before its `?`. */
export function isCoveredBy(
  { key_pattern: pattern, machine_id: machineId }: SilenceTarget,
  alert: { readonly key: string; readonly machine_id: number | null },
): boolean {
  if (machineId !== null && machineId !== alert.machine_id) return false;
  return (
    pattern === null || [alert.key, ...alert.key.split('?', 1)].some((text) => matchesPattern(pattern, text))
  );
}
