const UNITS = ['', 'K', 'M', 'G', 'T'];

/** Bytes from `512`, `1.5M` or `10 MiB`, where every unit is a power of 1024. Undefined for any other text. */
export function parseSize(text: string): number | undefined {
  const [, digits, unit = ''] = /^(\d+(?:\.\d+)?)\s?(?:([KMGT])i?)?B?$/i.exec(text.trim()) ?? [];
  const bytes = Math.floor(Number(digits) * 1024 ** UNITS.indexOf(unit.toUpperCase()));
  return Number.isSafeInteger(bytes) ? bytes : undefined;
}
