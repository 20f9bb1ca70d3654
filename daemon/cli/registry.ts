import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import type { Command } from './command.js';

/** The commands, or the subcommands that have files of their own below `path`. */
export function commandNames(path = ''): string[] {
  const folder = join(import.meta.dirname, 'commands', path);
  return (existsSync(folder) ? readdirSync(folder) : [])
    .filter((file) => file.endsWith('.js'))
    .map((file) => file.slice(0, -'.js'.length))
    .sort();
}

async function importCommand(path: string): Promise<Command> {
  const { command } = (await import(`./commands/${path}.js`)) as { command: Command };
  const added = await Promise.all(
    commandNames(path).map(async (name) => [name, await importCommand(`${path}/${name}`)] as const),
  );
  if (added.length === 0) return command;
  return { ...command, subcommands: { ...command.subcommands, ...Object.fromEntries(added) } };
}

/** Gives each subcommand what its parent declares for all of them. */
function handDown(command: Command): Command {
  if (command.subcommands === undefined) return command;
  const { flags, settings, failureCode } = command;
  const entries = Object.entries(command.subcommands).map(
    ([name, each]) =>
      [
        name,
        handDown({ settings, failureCode, ...each, flags: { ...each.flags, ...flags, ...each.flags } }),
      ] as const,
  );
  return { ...command, subcommands: Object.fromEntries(entries) };
}

/** Only the command that runs is loaded, which keeps each of them quick to start. */
export async function loadCommand(name: string): Promise<Command> {
  return handDown(await importCommand(name));
}

/** All commands, as the subcommands of `deckhand`. */
export async function loadProgram(): Promise<Command> {
  const entries = await Promise.all(
    commandNames().map(async (name) => [name, await loadCommand(name)] as const),
  );
  return {
    summary: 'Jobs, ZFS health, snapshots, alerts and spare parts for a server',
    subcommands: Object.fromEntries(entries),
  };
}

export function subcommandOf({ subcommands = {} }: Command, name: string | undefined): Command | undefined {
  return name !== undefined && Object.hasOwn(subcommands, name) ? subcommands[name] : undefined;
}
