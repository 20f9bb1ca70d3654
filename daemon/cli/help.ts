import { Command as Commander } from 'commander';
import type { Command, Flag, Flags } from './command.js';
import { optionOf } from './commander.js';
import { listedFlags } from './flags.js';
import { subcommandOf } from './registry.js';

const SECTIONS = [undefined, 'Connection', 'Common'] as const;
const WIDTH_OFF_TERMINAL = 100;

/** Such as `-n, --limit N`. */
export function flagTerm(name: string, { short, value }: Flag): string {
  return `${short ? `-${short}, ` : ''}--${name}${value ? ` ${value}` : ''}`;
}

export function flagHelp({ help, list }: Flag): string {
  return list ? `${help.replace(/\.$/, '')}. Adds up when repeated` : help;
}

/** What follows a command's name, such as `<dataset> [name]`. */
export function argumentsTerm({ args = '', subcommands, bare }: Command): string {
  if (subcommands !== undefined) return bare === undefined ? '<command>' : '[command]';
  return args.replace('<program...>', '-- <program> [argument...]');
}

/** A subcommand as it is typed. Brackets mark a name that may be left out. */
export function subcommandTerm(parent: Command, name: string, command: Command): string {
  const isOptional = name === parent.bare || name === parent.implied?.name;
  return `${isOptional ? `[${name}]` : name} ${argumentsTerm(command)}`.trim();
}

/** With those of the subcommands whose names may be left out, since these follow the command's own name. */
export function flagsWithUnnamed(command: Command, own: Flags): Flags {
  const unnamed = [command.bare, command.implied?.name].map((name) => subcommandOf(command, name)?.flags);
  return unnamed.reduce<Flags>((all, flags) => ({ ...all, ...flags }), own);
}

/** The help of the command at `path`, which is empty for `deckhand` itself. */
export function formatHelp(path: readonly string[], command: Command): string {
  const { summary, details, settings, subcommands = {} } = command;
  const name = ['deckhand', ...path].join(' ');
  const paragraphs = [
    summary,
    details,
    settings === 'all' ? 'Each setting is also a flag, such as --log-level for LOG_LEVEL.' : undefined,
  ];
  const page = new Commander(name).helpOption(false).helpCommand(false);
  page
    .usage(path.length === 0 ? '<command> | --version' : `[flags] ${argumentsTerm(command)}`.trim())
    .description(paragraphs.filter(Boolean).join('\n\n'));

  const flags = Object.entries(path.length === 0 ? {} : flagsWithUnnamed(command, listedFlags(command)));
  for (const section of SECTIONS) {
    for (const [long, flag] of flags.filter(([, each]) => each.section === section)) {
      const option = optionOf(long, { ...flag, short: undefined, help: flagHelp(flag) });
      option.flags = flagTerm(long, flag);
      page.addOption(option.helpGroup(section ? `${section} flags:` : 'Flags:'));
    }
  }
  for (const [word, each] of Object.entries(subcommands)) {
    const term = path.length === 0 ? word : `${path.join(' ')} ${subcommandTerm(command, word, each)}`;
    page.addCommand(new Commander(term).summary(each.summary));
  }

  const help = Object.assign(page.createHelp(), { subcommandTerm: (each: Commander) => each.name() });
  help.helpWidth = process.stdout.columns || WIDTH_OFF_TERMINAL;
  // Subcommands matter most, but commander lists them last.
  const blocks = help.formatHelp(page, help).trimEnd().split('\n\n');
  if (command.subcommands === undefined) return `${blocks.join('\n\n')}\n`;
  const list = blocks.splice(-1);
  blocks.splice(
    flags.length === 0 ? blocks.length : blocks.findIndex((block) => /^[\w ]*lags:\n/.test(block)),
    0,
    ...list,
  );
  return `${blocks.join('\n\n')}\n\nEach command has its own help: ${name} <command> --help\n`;
}
