import assert from 'node:assert/strict';
import { joinWords, splitWords } from '../../../dist/common/command-words.js';

export const LARGEST = 128 * 1024;
export const SEEDS = [`sh -c 'echo "a b" | wc -l'`, `zfs list\t"My Pool/it's" ''\n`, `a"b c"'d e'f \\ $HOME`];

/** The rule of docs/jobs.md, one character at a time. Undefined if a quote stays open. */
function splitSlowly(command) {
  const words = [];
  let word, quote;
  for (const character of `${command} `) {
    if (character === quote) quote = undefined;
    else if (quote === undefined && `'"`.includes(character)) [quote, word] = [character, word ?? ''];
    else if (quote !== undefined || !' \t\r\n'.includes(character)) word = (word ?? '') + character;
    else if (word !== undefined) {
      words.push(word);
      word = undefined;
    }
  }
  return quote === undefined ? words : undefined;
}

export function check(command) {
  const words = splitSlowly(command);
  if (words === undefined) {
    assert.throws(() => splitWords(command), { status: 400, message: /^.{0,600}never closes the quote/s });
    return false;
  }
  assert.deepEqual(splitWords(command), words);
  assert.deepEqual(splitWords(joinWords(words)), words);
  return true;
}
