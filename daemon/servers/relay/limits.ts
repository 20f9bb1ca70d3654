import { CLOSE as COMMON_CLOSE } from '../../platform/net/limits.js';

const MIB = 1024 * 1024;

/** Of a message to the bridge itself, before and after the login. */
export const MAX_GUEST_MESSAGE_BYTES = 16 * 1024;
export const MAX_MESSAGE_BYTES = MIB / 2;

/** A guest is a socket that has not logged in. */
export const MAX_GUESTS = 2000;
export const MAX_GUEST_MESSAGES = 32;
export const MAX_LOGIN_TRIES = 3;
export const MAX_CHECKSUMS = 10_000;
export const MAX_CHECKSUM_LENGTH = 64;
export const MAX_KEY_LISTS_PER_ROUND = 100;

/** What may wait for one receiver: from one sender, and from all together. */
export const MAX_WAITING_PER_SENDER = 8 * MIB;
export const MAX_WAITING = 64 * MIB;

/** A peer is cut after this many rounds of pings in which it sent nothing, or took nothing of what waits for it. */
export const MAX_QUIET_ROUNDS = 3;

export const CLOSE = { ...COMMON_CLOSE, normal: 1000, tooLarge: 1009 } as const;
