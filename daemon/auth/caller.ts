import type { Level } from './levels.js';

/** Who is asking, once a login has succeeded. */
export interface Caller {
  readonly username: string;
  readonly level: Level;
  /** The row in `users`, for a caller who came with an API key. Host accounts have none. */
  readonly userId?: number;
  /** Names what was shown, such as `key:7`, and is no secret. Revoking it ends this caller's sockets and tokens. */
  readonly credential: string;
}
