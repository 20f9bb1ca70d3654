import { Refusal } from './errors.js';
import { phrase, quote } from './phrase.js';

const PIECE = /([ \t\r\n]+)|'([^']*)'|"([^"]*)"|([^ \t\r\n'"]+)|['"]/gy;

/** Splits a command line at white space. Single and double quotes group; nothing else is special. */
export function splitWords(command: string): string[] {
  const words: string[] = [];
  let word: string | undefined;
  for (const [piece, space, single, double, bare] of command.matchAll(PIECE)) {
    if (space !== undefined) {
      if (word !== undefined) words.push(word);
      word = undefined;
      continue;
    }
    const text = single ?? double ?? bare;
    if (text === undefined) {
      throw new Refusal('invalid', phrase`The command ${quote(command)} never closes the quote ${piece}`);
    }
    word = (word ?? '') + text;
  }
  return word === undefined ? words : [...words, word];
}

/** The command line that splits into exactly these words. A shell would read it the same way. */
export function joinWords(words: readonly string[]): string {
  return words
    .map((word) => (/^[\w@%+=:,./-]+$/.test(word) ? word : `'${word.replaceAll("'", `'"'"'`)}'`))
    .join(' ');
}
