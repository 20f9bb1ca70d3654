import { suggest } from '../common/suggest.js';
import { type Flag, type Invocation, UsageError } from './command.js';
import { argumentsOf, tokenize } from './commander.js';
import { acceptedFlags, usedFlags } from './flags.js';
import type { Call } from './resolve.js';
import { shellWord } from './shell-word.js';

export interface Parsed extends Pick<Invocation, 'args' | 'flags' | 'lists'> {
  readonly warnings: readonly string[];
}

function suggestFlag({ command }: Call, typed: string): string {
  const names = Object.keys(usedFlags(command));
  return suggest(typed.replace(/^-+/, ''), names).replace('mean ', 'mean --');
}

function unknownFlag(call: Call, word: string): UsageError {
  // The value is left out, since it may be a secret.
  const [typed = ''] = word.startsWith('--') ? word.split('=', 1) : [word.slice(0, 2)];
  const name = typed.slice(2);
  if (Object.hasOwn(acceptedFlags(call.command), name)) return new UsageError(`${typed} takes no value`);
  if (Object.hasOwn(call.nearbyFlags ?? {}, name))
    return new UsageError(`${call.path.join(' ')} does not take ${typed}`);
  return new UsageError(`Unknown option '${typed}'${suggestFlag(call, word.replace(/=.*/s, ''))}`);
}

/** In `run ls -d /tmp`, nothing tells whether `-d` is the program's flag or ours. */
function checkProgram({ path, words }: Call, start: number): void {
  const program = words.slice(start);
  const end = program.indexOf('--');
  const isFlag = (word: string): boolean => /^-./.test(word);
  // `run ls -- -l` is plain, but the `--` of `run git checkout -- file` shields nothing from us.
  const isEndOurs = end === 1 || program.slice(end + 1).some(isFlag);
  const flag = program.slice(0, end !== -1 && isEndOurs ? end : undefined).find(isFlag);
  if (flag === undefined) return;
  const form = ['deckhand', ...path, ...words.slice(0, start), '--', ...program].map(shellWord).join(' ');
  throw new UsageError(
    `${flag} follows the program. Put deckhand's flags first, and -- before the program: ${form}`,
  );
}

function checkCount({ path, command }: Call, count: number): void {
  const declared = argumentsOf(command);
  const most = declared.at(-1)?.variadic ? Infinity : declared.length;
  if (count < declared.filter(({ required }) => required).length || count > most)
    throw new UsageError(`${path.join(' ')} takes ${command.args ?? 'only flags'}`);
}

function valueOf(name: string, { list, section }: Flag, values: readonly string[]): string | true {
  if (list) return values.join(',');
  if (section === undefined && new Set(values).size > 1)
    throw new UsageError(`--${name} takes one value, but was given ${values.length}`);
  return values.at(-1) ?? true;
}

/** Reads a command's flags and words, and refuses what it does not declare. */
export function parseCall(call: Call): Parsed {
  const accepted = acceptedFlags(call.command);
  const program = argumentsOf(call.command).findIndex((argument) => argument.name() === 'program');
  const args: string[] = [];
  const given = new Map<string, string[]>();
  for (const token of tokenize(call.words, accepted)) {
    if (token.kind === 'unknown') throw unknownFlag(call, token.flag);
    if (token.kind === 'word') {
      if (args.length === program && !token.isLiteral) checkProgram(call, token.index);
      args.push(token.word);
    } else {
      given.set(token.name, [
        ...(given.get(token.name) ?? []),
        ...(token.value === undefined ? [] : [token.value]),
      ]);
    }
  }
  checkCount(call, args.length);

  const flags: Record<string, string | boolean> = {};
  const lists: Record<string, string[]> = {};
  for (const [name, flag] of Object.entries(accepted)) {
    const values = given.get(name);
    if (values !== undefined) flags[name] = valueOf(name, flag, values);
    if (values !== undefined && flag.list) lists[name] = values;
  }
  const used = usedFlags(call.command);
  const warnings = [...given.keys()]
    .filter((name) => !Object.hasOwn(used, name))
    .map(
      (name) => `--${name} is a setting that ${call.path.join(' ')} does not use${suggestFlag(call, name)}`,
    );
  return { args, flags, lists, warnings };
}
