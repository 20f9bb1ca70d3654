import { Refusal } from '../../common/errors.js';
import { quote } from '../../common/phrase.js';

/** The name of an allowed key or of an uplink. It is safe as a file name and in a log line. */
export function isName(text: string): boolean {
  return /^[A-Za-z0-9][\w.@-]{0,63}$/.test(text);
}

export function checkName(text: string): string {
  if (isName(text)) return text;
  const expected = 'A name has 1 to 64 letters, digits or . _ @ - and starts with a letter or digit';
  throw new Refusal('invalid', `${expected}, unlike ${quote(text)}`);
}
