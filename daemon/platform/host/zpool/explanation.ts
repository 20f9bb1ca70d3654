/**
 * What the `status:` paragraph of a pool is about. ZFS prints only the first reason that applies.
 * - `none`: nothing, or an offer to upgrade.
 * - `device`: one of the rows under `config:` has failed or has errors.
 * - `severe`: data is damaged or out of reach.
 * - `other`: errata, a host id, block sizes, compatibility, and whatever a later ZFS adds.
 */
export type Concern = 'none' | 'resilver' | 'device' | 'severe' | 'other';

const CONCERNS: readonly (readonly [Concern, RegExp])[] = [
  [
    'none',
    /^$|^Some supported (and requested )?features are not enabled|^The pool is formatted using an? (legacy|older)/,
  ],
  ['resilver', /currently being resilvered/],
  [
    'severe',
    /insufficient replicas|IO failures|data corruption|is suspended|intent log record|cannot be (opened|accessed)/,
  ],
  ['device', /Sufficient replicas exist|experienced an unrecoverable error/],
];

export function concernOf(explanation: string): Concern {
  return CONCERNS.find(([, pattern]) => pattern.test(explanation))?.[0] ?? 'other';
}
