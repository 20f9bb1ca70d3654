import { z } from 'zod';

/** A name, or a list of names, as the original server takes them. */
export function oneOrMore(most: number): z.ZodType<string[]> {
  return z.preprocess(
    (names) => (typeof names === 'string' ? [names] : names),
    z.array(z.string().max(255)).min(1).max(most),
  );
}
