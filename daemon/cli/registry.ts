import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import type { Command } from './command.js';

export function commandNames(): string[] {
  return readdirSync(join(import.meta.dirname, 'commands'))
    .filter((file) => file.endsWith('.js'))
    .map((file) => file.slice(0, -'.js'.length))
    .sort();
}

/** Only the command that runs is loaded, which keeps each of them quick to start. */
export async function loadCommand(name: string): Promise<Command> {
  return ((await import(`./commands/${name}.js`)) as { command: Command }).command;
}
