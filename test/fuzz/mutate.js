// Makes inputs by damaging good ones.

/** What parsers trip over, whatever their format. */
const AWKWARD = [
  ...['\0', '\r', '\n', '\r\n', '\t', ' ', '\u00a0', '\u2028', '\ufeff', '\ufffd', '\ud83d', '😀', 'İ'],
  ...['"', "'", '\\', '#', '=', ':', ': ', ',', '.', '-', '%', '@', '/', '{', '}', '[', ']', '~'],
  ...['0', '-1', '1e999', '9'.repeat(400), 'NaN', 'null', '__proto__', 'constructor', 'toString'],
];

function piece(random, seeds) {
  if (random.chance(0.5)) return random.pick(AWKWARD);
  const seed = random.pick(seeds);
  const start = random.int(0, seed.length);
  return seed.slice(start, start + random.int(1, 24));
}

/** Each gets the text, a span of it, and a piece to use. */
const EDITS = [
  (text, start, _end, insert) => text.slice(0, start) + insert + text.slice(start),
  (text, start, end, insert) => text.slice(0, start) + insert + text.slice(end),
  (text, start, end) => text.slice(0, start) + text.slice(end),
  (text, start, end) => text.slice(0, end) + text.slice(start),
  (text, start, _end, insert) => text.slice(0, start) + text.slice(start).replace(/\w+/, () => insert),
  (text, start) => text.slice(0, start),
];

export function mutate(random, seeds) {
  let text = random.pick(seeds);
  for (let edits = random.int(1, 4); edits > 0; edits--) {
    const start = random.int(0, text.length);
    text = random.pick(EDITS)(text, start, start + random.int(1, 12), piece(random, seeds));
  }
  return text;
}

/** A good input with one short piece repeated up to `length`, which is what makes a pattern backtrack. */
export function stretch(random, seeds, length) {
  const text = random.chance(0.5) ? random.pick(seeds) : mutate(random, seeds);
  const at = random.int(0, text.length);
  const unit = (random.chance(0.5) && text.slice(at, at + random.int(1, 6))) || piece(random, seeds) || ' ';
  const tail = random.pick(['', '\r', '\u2028x']) + text.slice(at);
  return text.slice(0, at) + unit.repeat(Math.max(0, length - text.length - 2) / unit.length) + tail;
}
