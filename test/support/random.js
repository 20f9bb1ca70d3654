/** A seeded generator (xorshift32), so that a failing case comes back on the next run. */
export function seeded(seed) {
  let state = Math.imul(seed + 1, 0x9e3779b1) || 1;
  const float = () => {
    state ^= state << 13;
    state ^= state >>> 17;
    state ^= state << 5;
    return (state >>> 0) / 2 ** 32;
  };
  /** From `min` to `max`, both included. */
  const int = (min, max) => min + Math.floor(float() * (max - min + 1));
  const pick = (items) => items[int(0, items.length - 1)];
  const array = (length, make) => Array.from({ length }, (_, index) => make(index));
  return {
    float,
    int,
    pick,
    array,
    chance: (probability) => float() < probability,
    /** Up to `maxLength` pieces of `alphabet`, a string or an array of strings. */
    text: (alphabet, maxLength) => array(int(0, maxLength), () => pick([...alphabet])).join(''),
    shuffle: (items) =>
      items
        .map((item) => [float(), item])
        .sort(([a], [b]) => a - b)
        .map(([, item]) => item),
  };
}
