import { quote } from '../common/phrase.js';
import { suggest } from '../common/suggest.js';
import { type Command, type Flags, UsageError } from './command.js';
import { argumentsOf, tokenize } from './commander.js';
import { acceptedFlags, flagsBelow } from './flags.js';
import { subcommandOf } from './registry.js';

/** A command, and the words that are left for it. */
export interface Call {
  /** Such as `['snapshots', 'take']`. */
  readonly path: readonly string[];
  readonly command: Command;
  readonly words: readonly string[];
  /** The flags of its parent's other subcommands. */
  readonly nearbyFlags?: Flags;
}

/** Flags may come before a subcommand's name, so those of every subcommand are known here. */
function readWords({ command, words }: Call, most: number): { word: string; index: number }[] {
  const found = [];
  for (const token of tokenize(words, { ...acceptedFlags(command), ...flagsBelow(command) })) {
    if (token.kind === 'word' && found.push(token) === most) break;
  }
  return found;
}

function descend(call: Call, name: string | undefined, words = call.words): Call | undefined {
  const command = subcommandOf(call.command, name);
  if (name === undefined || command === undefined) return undefined;
  return { path: [...call.path, name], command, words, nearbyFlags: flagsBelow(call.command) };
}

/** Follows the subcommands that the words name. */
export function resolveNamed(call: Call): Call {
  const [first] = call.command.subcommands ? readWords(call, 1) : [];
  const next =
    first &&
    descend(
      call,
      first.word,
      call.words.filter((_, index) => index !== first.index),
    );
  return next ? resolveNamed(next) : call;
}

/** Goes on from the last named command to the one that runs, where its name was left out. */
export function resolveUnnamed(call: Call): Call {
  const { subcommands, bare, implied } = call.command;
  if (subcommands === undefined) return call;
  const [name, names] = [call.path.join(' '), Object.keys(subcommands)];
  const [first, second] = readWords(call, 2);
  const next = descend(call, first === undefined ? bare : implied?.name);
  if (first === undefined) {
    if (next === undefined) throw new UsageError(`${name} needs one of ${names.join(', ')}`);
    return resolveUnnamed(next);
  }
  const [one, two] = next ? argumentsOf(next.command) : [];
  const fits = (implied?.when?.test(first.word) ?? true) && (!second || two !== undefined || one?.variadic);
  if (next !== undefined && fits) return next;
  const hint = suggest(first.word, names) || `: use ${names.join(', ')}`;
  throw new UsageError(`${name} has no subcommand ${quote(first.word)}${hint}`);
}

/** Help is asked for before anything else is checked. */
export function asksForHelp({ command, words }: Call): boolean {
  const program = argumentsOf(command).findIndex((argument) => argument.name() === 'program');
  let count = 0;
  for (const token of tokenize(words, { ...acceptedFlags(command), ...flagsBelow(command) })) {
    if (token.kind === 'flag' && token.name === 'help') return true;
    if (token.kind === 'word' && count++ === program) break;
  }
  return false;
}
