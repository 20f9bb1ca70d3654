const collator = new Intl.Collator(undefined, { numeric: true });

/** Such as `1 item` and `1,200 items`. */
export function count(amount: number, noun: string): string {
  return `${amount.toLocaleString('en')} ${noun}${amount === 1 ? '' : 's'}`;
}

export function sortedBy<Item>(items: readonly Item[], nameOf: (item: Item) => string): Item[] {
  return items.toSorted((a, b) => collator.compare(nameOf(a), nameOf(b)));
}

/** Whether each word of a search is in one of the texts. */
export function matches(search: string, ...texts: string[]): boolean {
  if (search === '') return true;
  const whole = texts.join('\n').toLowerCase();
  return search
    .toLowerCase()
    .split(/\s+/)
    .every((word) => whole.includes(word));
}

export function lines(text: string): string[] {
  return text.split('\n').flatMap((line) => line.trim() || []);
}

export function capitalized(word: string): string {
  return word.charAt(0).toUpperCase() + word.slice(1).toLowerCase();
}
