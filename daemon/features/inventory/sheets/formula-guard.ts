// A spreadsheet program runs a CSV cell that starts like a formula, unless an apostrophe comes first.
// Apostrophes of the text's own get one more, so that removing one always restores the text.
const STARTS_LIKE_FORMULA = /^['\s]*[=+\-@＝＋－＠]/;

export function guardFormula(text: string): string {
  return STARTS_LIKE_FORMULA.test(text) ? `'${text}` : text;
}

/** Also unwraps `="00123"`, which other exporters write to keep a spreadsheet from making a number of it. */
export function unguardFormula(text: string): string {
  if (text.startsWith("'")) return STARTS_LIKE_FORMULA.test(text) ? text.slice(1) : text;
  return text.startsWith('="') ? (/^="([^"]*)"$/.exec(text)?.[1] ?? text) : text;
}
