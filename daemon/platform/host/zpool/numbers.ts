const UNITS = 'BKMGTPEZ';

/** Reads a size or count as ZFS prints it: `512`, `0B`, `13.1G`, or `8,12T` in some locales. Null for `-`. */
export function parseZfsNumber(text: string): number | null {
  const [, digits, unit = 'B'] = /^(\d{1,20}(?:[.,]\d{1,9})?)([BKMGTPEZ])?$/.exec(text) ?? [];
  if (digits === undefined) return null;
  return Math.round(Number(digits.replace(',', '.')) * 1024 ** UNITS.indexOf(unit));
}

/** The reverse, with ZFS's three digits: `13.1G`. */
export function formatZfsNumber(value: number): string {
  let unit = 0;
  while (value >= 1024 ** (unit + 1) && unit < UNITS.length - 1) unit += 1;
  const scaled = value / 1024 ** unit;
  const digits = unit === 0 || scaled >= 99.95 ? scaled.toFixed(0) : scaled.toPrecision(3);
  return digits + UNITS.charAt(unit);
}
