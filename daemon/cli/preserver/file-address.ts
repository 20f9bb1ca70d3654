import { resolve } from 'node:path';
import { type Flag, type Invocation, textFlag } from '../command.js';

export const DATASET_FLAG: Flag = {
  value: 'NAME',
  help: "Take the path from this dataset's top, as for one that is not mounted",
};

/** A relative path is taken from the working directory, as the shell's completion gave it. */
export function addressOf(invocation: Invocation, word: string): { path: string; dataset?: string } {
  const dataset = textFlag(invocation, 'dataset');
  return dataset === undefined ? { path: resolve(word) } : { path: resolve('/', word), dataset };
}
