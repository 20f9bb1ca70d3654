import { Refusal } from './errors.js';
import { phrase } from './phrase.js';

/** Each level holds the rights of those before it. */
export const LEVELS = ['audit', 'shop', 'plan', 'admin'] as const;

export type Level = (typeof LEVELS)[number];

export function holdsLevel(held: Level, needed: Level): boolean {
  return LEVELS.indexOf(held) >= LEVELS.indexOf(needed);
}

export function requireLevel(held: Level, needed: Level): void {
  if (holdsLevel(held, needed)) return;
  throw new Refusal('forbidden', phrase`This needs the access level ${needed}, and yours is ${held}`, {
    extra: { allowed: LEVELS.filter((level) => holdsLevel(level, needed)).reverse() },
  });
}
