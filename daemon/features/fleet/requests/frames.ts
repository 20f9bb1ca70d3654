import type { Caller } from '../../auth/caller.js';

export interface RequestHead {
  readonly method: string;
  readonly path: string;
  readonly queryText: string;
  readonly headers: Readonly<Record<string, string | undefined>>;
  readonly caller: Caller;
  /** Of the client, and the host that it asked. */
  readonly address: string;
}

export interface AnswerHead {
  readonly status: number;
  readonly headers?: Readonly<Record<string, string>>;
}

/** Why a host did not start a request that it has read. */
export type Rejection = 'late' | 'busy' | 'stopping';

/**
 * What a message says beside its bytes, which belong to a body. An empty one only says that its sender lives.
 * Hosts of different builds exchange these, so fields may be added but never changed.
 */
export interface Frame {
  readonly request?: RequestHead;
  readonly answer?: AnswerHead;
  readonly rejected?: Rejection;
  /** The caller's reader has taken so many more bytes. */
  readonly taken?: number;
  /** The answer is whole. */
  readonly end?: true;
  /** The sender gives the exchange up. */
  readonly abort?: true;
}

/** The most body in one message of an answer. */
export const CHUNK_BYTES = 256 * 1024;
/** The most of an answer that may be sent but not yet taken by its reader. */
export const WINDOW_BYTES = 2 * CHUNK_BYTES;

export const NO_BYTES: Buffer = Buffer.alloc(0);

export function encodeFrame(frame: Frame, bytes: Buffer): Buffer {
  return Buffer.concat([Buffer.from(`${JSON.stringify(frame)}\n`), bytes]);
}

export function decodeFrame(encoded: Buffer): [Frame, Buffer] {
  const end = encoded.indexOf('\n');
  return [JSON.parse(encoded.toString('utf8', 0, end)) as Frame, encoded.subarray(end + 1)];
}
