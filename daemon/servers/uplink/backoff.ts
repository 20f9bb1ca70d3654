const FIRST_DELAY_MS = 500;
const MAX_DELAY_MS = 30_000;

/** Doubles with each failure in a row. Half of it is left to chance, so that servers do not return all at once. */
export function reconnectDelay(failures: number, random: () => number = Math.random): number {
  const ceiling = Math.min(MAX_DELAY_MS, FIRST_DELAY_MS * 2 ** failures);
  return (ceiling * (1 + random())) / 2;
}
