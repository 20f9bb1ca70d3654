function letterPairs(word: string): Set<string> {
  return new Set(Array.from(` ${word}`, (letter, index) => letter + word.charAt(index)));
}

/** "; did you mean X?" for the known name that shares most letter pairs with a mistyped one, or "". */
export function suggest(typed: string, known: readonly string[]): string {
  const typedPairs = letterPairs(typed);
  let best = { name: '', likeness: 0.49 };
  for (const name of known) {
    const pairs = letterPairs(name);
    const shared = [...pairs].filter((pair) => typedPairs.has(pair)).length;
    const likeness = (2 * shared) / (pairs.size + typedPairs.size);
    if (likeness > best.likeness) best = { name, likeness };
  }
  return best.name === '' ? '' : `; did you mean ${best.name}?`;
}
