import { isAbsolute, resolve } from 'node:path';
import { type Flag, type Invocation, textFlag, UsageError } from '../command.js';

export const DATASET_FLAG: Flag = {
  value: 'NAME',
  help: "Take the path from this dataset's top, as for one that is not mounted",
};

/** A relative path is taken from the working directory, as the shell's completion gave it. */
export function fullPath({ flags }: Invocation, word: string): string {
  if (flags.host === undefined || isAbsolute(word)) return resolve(word);
  throw new UsageError(
    'With --host, a path must start with /, since the working directory is not on that host',
  );
}

export function addressOf(invocation: Invocation, word: string): { path: string; dataset?: string } {
  const dataset = textFlag(invocation, 'dataset');
  return dataset === undefined ? { path: fullPath(invocation, word) } : { path: resolve('/', word), dataset };
}
