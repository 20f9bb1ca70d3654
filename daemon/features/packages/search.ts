import type { PackageSummary } from '../../platform/host/packages/types.js';

export function searchWords(term: string): string[] {
  return term.toLowerCase().split(/\s+/).filter(Boolean);
}

/** The packages with every word in their name or comment: the name itself first, then names that start with it. */
export function rankMatches(
  packages: readonly PackageSummary[],
  words: readonly string[],
  excludes: readonly string[],
): PackageSummary[] {
  const term = words.join('-');
  const unwanted = excludes.filter(Boolean).map((phrase) => phrase.toLowerCase());
  return packages
    .flatMap((summary) => {
      const name = summary.name.toLowerCase();
      const text = `${name} ${summary.comment.toLowerCase()}`;
      if (!words.every((word) => text.includes(word)) || unwanted.some((phrase) => text.includes(phrase)))
        return [];
      return {
        summary,
        name,
        rank: [name === term, name.startsWith(term), name.includes(term), true].indexOf(true),
      };
    })
    .sort((a, b) => a.rank - b.rank || (a.name < b.name ? -1 : 1))
    .map(({ summary }) => summary);
}
