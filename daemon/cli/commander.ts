import { Argument, Command as Commander, Option } from 'commander';
import { type Command, type Flag, type Flags, UsageError } from './command.js';

export function argumentsOf({ args = '' }: Command): Argument[] {
  return args.match(/<[^>]+>|\[[^\]]+\]/g)?.map((term) => new Argument(term)) ?? [];
}

export function optionOf(name: string, { short, value, help }: Flag): Option {
  const option = new Option(`${short ? `-${short}, ` : ''}--${name}${value ? ` <${value}>` : ''}`, help);
  // --no-children is a switch like any other, and not the negation of a --children.
  option.negate = false;
  return option;
}

export type Token =
  | { readonly kind: 'flag'; readonly name: string; readonly value: string | undefined }
  | { readonly kind: 'unknown'; readonly flag: string }
  /** `index` is its place among the words; a literal word is one that follows `--`. */
  | { readonly kind: 'word'; readonly word: string; readonly index: number; readonly isLiteral: boolean };

/** commander would take the `--detach` of `--name --detach` as the name. */
function refuseFlagAsValue(words: readonly string[], name: string, { short }: Flag, value: string): void {
  const isOwn = (word = ''): boolean =>
    word === `--${name}` || (/^-\w+$/.test(word) && word.at(-1) === short);
  if (/^-./.test(value) && words.some((word, index) => word === value && isOwn(words[index - 1])))
    throw new UsageError(`--${name} needs a value. Write one that starts with a dash as --${name}=-…`);
}

/** Reads flags and words in their order, and no further than the caller asks or the first unknown flag. */
export function* tokenize(words: readonly string[], flags: Flags): Generator<Token> {
  const parser = new Commander().helpOption(false).passThroughOptions();
  parser.configureOutput({ outputError: () => undefined }).exitOverride(({ message }) => {
    throw new UsageError(`${/--[\w-]+/.exec(message)?.[0]} needs a value`);
  });
  const found: Token[] = [];
  for (const [name, flag] of Object.entries(flags)) {
    const isShortTaken =
      flag.short !== undefined && parser.options.some(({ short }) => short === `-${flag.short}`);
    parser.addOption(optionOf(name, isShortTaken ? { ...flag, short: undefined } : flag));
    parser.on(`option:${name}`, (value?: string) => {
      if (value !== undefined) refuseFlagAsValue(words, name, flag, value);
      found.push({ kind: 'flag', name, value });
    });
  }

  for (let start = 0; start < words.length;) {
    const { operands, unknown } = parser.parseOptions(words.slice(start));
    yield* found.splice(0);
    if (unknown[0] !== undefined) {
      yield { kind: 'unknown', flag: unknown[0] };
      return;
    }
    const first = words.length - operands.length;
    const isLiteral = first > start && words[first - 1] === '--';
    const taken = isLiteral ? operands : operands.slice(0, 1);
    yield* taken.map((word, offset): Token => ({ kind: 'word', word, index: first + offset, isLiteral }));
    start = first + taken.length;
  }
}
