// Prints docs/deckhand.8 with its COMMANDS section made anew from the commands' declarations.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { listedFlags } from '../dist/cli/flags.js';
import { argumentsTerm, flagHelp, flagTerm, subcommandTerm } from '../dist/cli/help.js';
import { loadProgram } from '../dist/cli/registry.js';

function escape(text) {
  return text
    .replaceAll('\\', '\\e')
    .replaceAll('"', '\\(dq')
    .replaceAll('…', '...')
    .replace(
      /[^ -~]/gu,
      (letter) => `\\[u${letter.codePointAt(0).toString(16).toUpperCase().padStart(4, '0')}]`,
    )
    .replace(/(?<=^|[\s`[(])--?(?=\w|\s|$)/g, (dashes) => dashes.replaceAll('-', '\\-'));
}

/** mdoc wants each sentence on a line of its own. */
function prose(...texts) {
  return texts
    .filter(Boolean)
    .flatMap((text) => text.replace(/\.?$/, '.').split(/(?<=\.) +(?=[A-Z`])/))
    .map((sentence) =>
      escape(sentence)
        .replace(/`([^`]+)`/g, '\\fB$1\\fR')
        .replace(/^[.']/, '\\&$&'),
    );
}

/** Words are typed as they stand, and `<name>` stands for a value. */
function term(text) {
  return `.It Cm "${escape(text).replace(/<([^>]+)>/g, '\\fI$1\\fP')}"`;
}

function flags(command, parent) {
  const own = Object.entries(command.flags ?? {}).filter(
    ([name, flag]) => flag.section === undefined && parent?.flags?.[name] !== flag,
  );
  const settings = Object.keys(listedFlags(command)).filter(
    (name) => !(name in listedFlags({ flags: command.flags })),
  );
  const items = own.flatMap(([name, flag]) => [
    term(flagTerm(name, { ...flag, value: flag.value && `<${flag.value.toLowerCase()}>` })),
    ...prose(flagHelp(flag)),
  ]);
  return [
    ...(command.settings === 'all' ? prose('Each setting is also a flag') : []),
    ...(settings.length > 0 && command.settings !== parent?.settings
      ? prose(`It takes the settings ${settings.map((name) => `--${name}`).join(', ')}`)
      : []),
    ...(items.length > 0 ? ['.Bl -tag -width Ds', ...items, '.El'] : []),
  ];
}

function forms(path, parent) {
  return Object.entries(parent.subcommands).flatMap(([name, command]) =>
    command.subcommands
      ? [term(`${path} ${name}`), ...describe(command, parent), ...forms(`${path} ${name}`, command)]
      : [term(`${path} ${subcommandTerm(parent, name, command)}`), ...describe(command, parent)],
  );
}

function describe(command, parent) {
  return [...prose(command.summary, command.details), ...flags(command, parent)];
}

function section([name, command]) {
  const items = command.subcommands
    ? forms(name, command)
    : [term(`${name} ${argumentsTerm(command)}`.trim()), ...describe(command)];
  return [
    `.Ss deckhand ${name}`,
    ...(command.subcommands ? describe(command) : []),
    '.Bl -tag -width Ds',
    ...items,
    '.El',
  ];
}

const lines = [
  '.Sh COMMANDS',
  '.\\" scripts/man-page.js writes this section.',
  ...Object.entries((await loadProgram()).subcommands).flatMap(section),
];
const page = readFileSync(join(import.meta.dirname, '../docs/deckhand.8'), 'utf8');
process.stdout.write(page.replace(/^\.Sh COMMANDS\n.*?(?=^\.Sh )/ms, () => `${lines.join('\n')}\n`));
