import type { DeckhandClient } from '../../clients/library/client.js';
import { type Flag, type Invocation, UsageError } from '../command.js';

/** Resolves to the exit code; nothing means 0. */
export type Work = (client: DeckhandClient) => Promise<number | void>;

export interface Action {
  /** The names of the words that follow it. */
  readonly words: readonly string[];
  readonly flags?: readonly string[];
  /** Refuses bad words and flags before any connection is made. */
  prepare(invocation: Invocation, ...words: string[]): Work;
}

/** `ownFlags` are the command's. One that its action ignored would mislead, as `--keep` on `take` would. */
export function prepareAction(
  invocation: Invocation,
  ownFlags: Readonly<Record<string, Flag>>,
  action: Action,
  [name, ...words]: readonly string[],
): Work {
  if (words.length !== action.words.length) {
    throw new UsageError(
      `${name} takes ${action.words.map((word) => `<${word}>`).join(' ') || 'no more words'}`,
    );
  }
  const isStray = (flag: string): boolean => flag in invocation.flags && !action.flags?.includes(flag);
  const stray = Object.keys(ownFlags).find(isStray);
  if (stray !== undefined) throw new UsageError(`${name} does not take --${stray}`);
  return action.prepare(invocation, ...words);
}
