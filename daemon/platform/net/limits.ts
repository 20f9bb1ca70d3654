/** An engine cuts the link past this. Servers refuse less, with an error, on a socket that stays usable. */
export const MAX_FRAME_BYTES = 4 * 1024 * 1024;

/** A reader that has more than this waiting for it is closed, and can resume. */
export const MAX_BACKLOG_BYTES = 8 * 1024 * 1024;

/** Why we close a socket. The code tells a client whether to come back. */
export const CLOSE = {
  /** Reconnect and resume. */
  goingAway: 1001,
  /** No login in time, idle for too long, or the credential was revoked: log in anew. */
  policy: 1008,
  internalError: 1011,
  /** Too far behind: reconnect and resume. */
  tryAgain: 1013,
} as const;
