import type { Caller } from './caller.js';

/** A login that has succeeded. */
export interface Grant {
  readonly caller: Caller;
  /** Asks the host again who this caller would be now. Absent where a change announces itself. */
  readonly review?: () => Promise<Caller | undefined>;
}

/** A login that has failed. Both fields are for the log alone. */
export interface Denial {
  readonly reason: string;
  /** Only a name that exists, since people type their password into that field by mistake. */
  readonly user?: string;
}
