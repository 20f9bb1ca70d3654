import { type Command, type Flag, type Flags, UsageError } from '../command.js';
import { argumentsOf, tokenize } from '../commander.js';
import { acceptedFlags, flagsBelow, usedFlags } from '../flags.js';
import { flagsWithUnnamed } from '../help.js';
import { commandNames, loadCommand, loadProgram } from '../registry.js';
import { type Call, resolveNamed } from '../resolve.js';

/** What the shell completes by itself, or words with what each means. */
type Offer = 'files' | 'folders' | 'programs' | readonly (readonly [word: string, meaning?: string])[];

function offerSubcommands({ subcommands = {} }: Command): Offer {
  return Object.entries(subcommands).map(([name, { summary }]) => [name, summary]);
}

function offerValue(flag: Flag | undefined): Offer {
  if (flag?.value === 'DIR') return 'folders';
  if (flag?.value === 'FILE' || flag?.value === 'PIN') return 'files';
  return flag?.choices?.map((choice) => [choice]) ?? [];
}

function offerArgument(command: Command, position: number): Offer {
  if (command.subcommands !== undefined) return position === 0 ? offerSubcommands(command) : [];
  const declared = argumentsOf(command);
  const argument = declared[position] ?? (declared.at(-1)?.variadic ? declared.at(-1) : undefined);
  if (argument === undefined) return [];
  if (argument.name() === 'program') return position < declared.length ? 'programs' : 'files';
  return /file|folder/.test(argument.name()) ? 'files' : (command.choices?.map((choice) => [choice]) ?? []);
}

function findFlag(flags: Flags, word = ''): Flag | undefined {
  return Object.entries(flags).find(([name, { short }]) => [`--${name}`, `-${short}`].includes(word))?.[1];
}

function offerWithin(start: Call, current: string): Offer {
  const isLiteral = start.words.includes('--');
  const last = start.words.at(-1);
  const awaitsValue =
    !isLiteral &&
    findFlag({ ...acceptedFlags(start.command), ...flagsBelow(start.command) }, last)?.value !== undefined;
  const { command, words } = resolveNamed(
    awaitsValue ? { ...start, words: start.words.slice(0, -1) } : start,
  );
  const flags = { ...acceptedFlags(command), ...flagsBelow(command) };
  if (awaitsValue) return offerValue(findFlag(flags, last));

  const position = [...tokenize(words, flags)].filter(({ kind }) => kind === 'word').length;
  if (isLiteral || !current.startsWith('-')) return offerArgument(command, position);
  if (current.includes('=')) return offerValue(findFlag(flags, current.split('=', 1)[0]));
  return Object.entries(flagsWithUnnamed(command, usedFlags(command))).map(([name, { help }]) => [
    `--${name}`,
    help,
  ]);
}

async function offer([name, ...words]: readonly string[], current: string): Promise<Offer> {
  if (name === 'help') return offer(words, current);
  if (name === undefined)
    return current.startsWith('-') ? [['--help'], ['--version']] : offerSubcommands(await loadProgram());
  if (!commandNames().includes(name)) return [];
  try {
    return offerWithin({ path: [name], command: await loadCommand(name), words }, current);
  } catch (error) {
    if (error instanceof UsageError) return [];
    throw error;
  }
}

/**
 * Answers the completion scripts. `words` follow `deckhand`, and the last is the one being typed.
 * The first line is files, folders, programs or words; each further line is a word, a tab and its meaning.
 * For `--flag=…` the answer is about the part after the `=`.
 */
export async function complete(words: readonly string[]): Promise<string> {
  const current = words.at(-1) ?? '';
  const found = await offer(words.slice(0, -1), current);
  if (typeof found === 'string') return `${found}\n`;
  const typed = current.replace(/^--[^=]*=/, '');
  const lines = found.flatMap(([word, meaning = '']) =>
    word.startsWith(typed) ? `${word}\t${meaning}\n` : [],
  );
  return `words\n${lines.join('')}`;
}
