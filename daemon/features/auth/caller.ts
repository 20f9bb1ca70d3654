import type { Level } from '../../common/levels.js';

/** Who is asking, once a login has succeeded. */
export interface Caller {
  readonly username: string;
  readonly level: Level;
  /** The row in `users`, for a caller who came with an API key. Host accounts have none. */
  readonly userId?: number;
  /** The uid, for a host account. */
  readonly uid?: number;
  /** Set on a login that gives less than its account holds. It may not even register a key, which would give all. */
  readonly isReadOnly?: boolean;
  /** Names what was shown, such as `key:7`, and is no secret. Revoking it ends this caller's sockets and tokens. */
  readonly credential: string;
}
