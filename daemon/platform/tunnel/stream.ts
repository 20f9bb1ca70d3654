import { Duplex } from 'node:stream';
import { type TunnelFrame, renderTunnelFrame } from './frames.js';

/** All windows between two peers together stay under what a relay holds for one sender, so it never cuts them. */
export const MAX_STREAMS_PER_PEER = 32;
export const WINDOW = 240 * 1024;

const CHUNK_BYTES = 48 * 1024;
const FRAME_OVERHEAD = 96;

/** Calls `sent` when the body has left this process. */
export type SendBody = (body: string, sent?: () => void) => void;

type Done = (error?: Error | null) => void;

/** Windows count what a frame takes up at the relay, so that many tiny frames cannot outgrow them. */
function costOf(payload: string): number {
  return payload.length + FRAME_OVERHEAD;
}

/** A byte stream inside relayed frames. A sender stops when the reader at the far end does. */
export class TunnelStream extends Duplex {
  readonly #id: number;
  readonly #send: SendBody;
  /** Called once, as soon as the stream no longer counts at the far end. */
  readonly #release: () => void;
  #credit = WINDOW;
  #owed = 0;
  #closedByPeer = false;
  #resumeWriting: (() => void) | undefined;

  constructor(id: number, send: SendBody, release: () => void) {
    // The TLS socket on top destroys it. Doing so at the end of input would drop what that has yet to hand on.
    super({ autoDestroy: false });
    this.#id = id;
    this.#send = send;
    this.#release = release;
  }

  receive({ kind, payload }: TunnelFrame): void {
    if (kind === 'data') {
      this.#owed += costOf(payload);
      if (this.#owed > WINDOW) this.destroy();
      else this.push(Buffer.from(payload, 'base64'));
    } else if (kind === 'credit') {
      this.#credit += Number(payload);
      if (this.#credit <= WINDOW) this.#wake();
      else this.destroy();
    } else if (kind === 'close') {
      this.#closedByPeer = true;
      this.#release();
      this.push(null);
      this.#wake();
    }
  }

  override _read(): void {
    if (this.#owed < WINDOW / 2 || this.#closedByPeer) return;
    const granted = this.#owed;
    this.#owed = 0;
    this.#send(renderTunnelFrame('credit', this.#id, String(granted)));
  }

  override _writev(chunks: { chunk: Buffer }[], done: Done): void {
    this.#sendBytes(Buffer.concat(chunks.map(({ chunk }) => chunk)), done);
  }

  override _destroy(error: Error | null, done: Done): void {
    if (!this.#closedByPeer) {
      this.#send(renderTunnelFrame('close', this.#id));
      this.#release();
    }
    this.#wake();
    done(error);
  }

  #sendBytes(bytes: Buffer, done: Done): void {
    if (bytes.length === 0 || this.#closedByPeer || this.destroyed) return done();
    const payload = bytes.toString('base64', 0, CHUNK_BYTES);
    if (costOf(payload) > this.#credit) {
      this.#resumeWriting = () => this.#sendBytes(bytes, done);
      return;
    }
    this.#credit -= costOf(payload);
    this.#send(renderTunnelFrame('data', this.#id, payload), () => {
      this.#sendBytes(bytes.subarray(CHUNK_BYTES), done);
    });
  }

  #wake(): void {
    const resume = this.#resumeWriting;
    this.#resumeWriting = undefined;
    resume?.();
  }
}
