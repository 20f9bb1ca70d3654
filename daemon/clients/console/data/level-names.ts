import type { Level } from '../../../common/levels.js';

/** The levels' own names come from the OnTakt API, and say little by themselves. */
export const LEVEL_NAMES: Readonly<Record<Level, string>> = {
  audit: 'Viewer',
  shop: 'Operator',
  plan: 'Editor',
  admin: 'Administrator',
};
