import type { Command, Flag } from './command.js';
import { type Output, paint } from './output.js';
import { commandNames, loadCommand } from './registry.js';

export const COMMON_FLAGS: Readonly<Record<string, Flag>> = {
  config: { value: 'FILE', help: 'The config file. Each setting is also a flag, such as --state-dir' },
  json: { help: 'Print JSON' },
  help: { short: 'h', help: 'Show this help' },
};

export async function printOverview(out: Output): Promise<void> {
  const rows = await Promise.all(
    commandNames().map(async (name) => [`  ${name}`, (await loadCommand(name)).summary]),
  );
  out.line(paint('bold', 'Usage:'), 'deckhand <command> [--help] [--json]');
  out.line();
  out.table([], rows);
}

export function printHelp(out: Output, command: Command): void {
  out.line(command.summary);
  out.line();
  out.line(paint('bold', 'Usage:'));
  out.table(
    [],
    command.usage.map((form) =>
      form.split(/ {2,}/).map((part, index) => (index === 0 ? `  deckhand ${part}` : part)),
    ),
  );
  out.line();
  out.line(paint('bold', 'Flags:'));
  const flags = Object.entries({ ...command.flags, ...COMMON_FLAGS });
  out.table(
    [],
    flags.map(([name, { short, value, help }]) => [
      `  ${short ? `-${short}, ` : ''}--${name}${value ? ` ${value}` : ''}`,
      help,
    ]),
  );
}
