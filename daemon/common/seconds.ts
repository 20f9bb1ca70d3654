const UNITS = [
  { short: 'w', seconds: 604_800, words: /^(w|weeks?)$/ },
  { short: 'd', seconds: 86_400, words: /^(d|days?)$/ },
  { short: 'h', seconds: 3600, words: /^(h|hrs?|hours?)$/ },
  { short: 'm', seconds: 60, words: /^(m|mins?|minutes?)$/ },
  { short: 's', seconds: 1, words: /^(s|secs?|seconds?)$/ },
];

/** Reads `90`, `1.5h`, `1h30m` or `2 days`. Undefined for anything else, such as `1h30` or `1M`, which may be a month. */
export function parseSeconds(typed: string): number | undefined {
  const text = typed.trim();
  if (/^\d{1,10}(\.\d{1,3})?$/.test(text)) return Number(text);
  let [total, read] = [0, 0];
  for (const [whole, count, word = ''] of text.matchAll(/(\d{1,10}(?:\.\d{1,3})?) ?([a-z]+) ?/giy)) {
    const unit = UNITS.find(({ words }) => words.test(word.toLowerCase()));
    if (unit === undefined || word === 'M') return undefined;
    total += Number(count) * unit.seconds;
    read += whole.length;
  }
  return read > 0 && read === text.length ? Math.round(total * 1000) / 1000 : undefined;
}

/** Exactly, as `parseSeconds` reads it: `1h30m`. */
export function formatSeconds(total: number): string {
  let [text, rest] = ['', total];
  for (const { short, seconds } of UNITS.slice(1)) {
    const count = seconds === 1 ? Math.round(rest * 1000) / 1000 : Math.floor(rest / seconds);
    if (count > 0) text += `${count}${short}`;
    rest -= count * seconds;
  }
  return text || '0s';
}
