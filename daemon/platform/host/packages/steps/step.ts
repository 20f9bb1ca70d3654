// The programs in this folder run as commands of package jobs. Queued jobs have stored their paths.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { constants } from 'node:os';
import { join } from 'node:path';
import { joinWords, splitWords } from '../../../../common/command-words.js';
import type { Command } from '../types.js';

const KEPT_CHARACTERS = 64 * 1024;
const NOT_FOUND = 127;
const SIGNAL_BASE = 128;

/** Tells `save-root` how many to keep. Without it, none is destroyed. */
export const KEEP_VARIABLE = 'RESTORE_POINTS_KEPT';

type Step = 'check-removals' | 'go-on' | 'save-root' | 'update-base' | 'wait-for-lock';

export function stepCommand(step: Step, ...args: readonly string[]): Command {
  return [process.execPath, join(import.meta.dirname, `${step}.js`), ...args];
}

/** A job's commands as an admin would type them, without the steps around them. */
export function plainCommands(commands: readonly string[]): string[] {
  return commands.flatMap((command) => {
    const [, script = '', ...args] = splitWords(command);
    if (!script.startsWith(import.meta.dirname)) return command;
    return /(check-removals|save-root)\.js$/.test(script) ? [] : joinWords(args);
  });
}

/** Passes the command's output on, and also gives the end of it. */
export async function runVisibly([program = '', ...args]: Command): Promise<{
  code: number;
  output: string;
}> {
  const child = spawn(program, args, { stdio: ['ignore', 'pipe', 'pipe'] });
  let output = '';
  for (const stream of [child.stdout, child.stderr]) {
    stream.on('data', (bytes: Buffer) => {
      process.stdout.write(bytes);
      output = (output + bytes.toString('latin1')).slice(-KEPT_CHARACTERS);
    });
  }
  try {
    const [code, signal] = (await once(child, 'close')) as [number | null, NodeJS.Signals];
    return { code: code ?? SIGNAL_BASE + constants.signals[signal], output };
  } catch (error) {
    console.log(`${program}: ${(error as Error).message}`);
    return { code: NOT_FOUND, output };
  }
}
