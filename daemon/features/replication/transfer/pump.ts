import { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { setTimeout as pause } from 'node:timers/promises';
import { errorCode } from '../../../common/errors.js';
import type { ZfsProcess } from '../../../platform/host/zfs/process.js';
import { ZfsError } from '../../../platform/host/zfs/host.js';

/** How much unused time a slow stretch may save up for a burst. */
const MAX_CREDIT_MS = 100;
/** How far a sender may get ahead of its receiver, which stands still while its pool commits. */
const READ_AHEAD_BYTES = 2 * 2 ** 20;
const CHUNK_BYTES = 64 * 1024;

/** Counts the bytes of a run's streams and holds them to the limit, in bytes a second. */
export class Meter {
  readonly #limit: number | null;
  sent = 0;
  #freeAt = 0;

  constructor(limit: number | null) {
    this.#limit = limit;
  }

  async *pass(chunks: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
    for await (const chunk of chunks) {
      if (this.#limit !== null) {
        const now = performance.now();
        this.#freeAt = Math.max(this.#freeAt, now - MAX_CREDIT_MS) + (1000 * chunk.length) / this.#limit;
        if (this.#freeAt > now) await pause(this.#freeAt - now);
      }
      this.sent += chunk.length;
      yield chunk;
    }
  }
}

type Filter = (chunks: AsyncIterable<Buffer>) => AsyncIterable<Buffer>;

async function* readAhead(chunks: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
  const buffer = Readable.from(chunks, { objectMode: false, highWaterMark: READ_AHEAD_BYTES });
  for await (const bytes of buffer as AsyncIterable<Buffer>)
    for (let at = 0; at < bytes.length; at += CHUNK_BYTES) yield bytes.subarray(at, at + CHUNK_BYTES);
}

/** What a sender says when its reader has gone. From OpenZFS 2.2 on, a socket's errors come through too. */
const CLOSED_PIPE = /broken pipe|SIGPIPE|reset by peer|signal received|interrupted system call/i;

/** `send | receive`, with no shell. Both exit codes count. `guard` may refuse the stream by throwing. */
export async function pump(
  sender: ZfsProcess,
  receiver: ZfsProcess,
  meter: Meter,
  guard?: Filter,
): Promise<void> {
  sender.input.end();
  const listening = Readable.from(receiver.output).toArray();
  const chunks = meter.pass(readAhead(guard?.(sender.output) ?? sender.output));
  const fault = await pipeline(chunks, receiver.input).catch((error: unknown) => {
    receiver.input.destroy();
    return error;
  });
  const [sending, receiving] = [sender.ending(), receiver.ending()];
  await Promise.allSettled([sending, receiving, listening]);
  // A broken pipe is only the echo of a failure that one of the two reports itself.
  if (fault instanceof Error && errorCode(fault) === undefined) throw fault;
  const received = await receiving;
  const sent = await sending.catch((error: unknown) => {
    // ssh takes a reader that has gone for a failure of its own.
    if (fault === undefined || received.exitCode === 0) throw error;
    return { exitCode: 0, stderr: '' };
  });
  const isEcho = received.exitCode !== 0 && CLOSED_PIPE.test(sent.stderr);
  const failures = (isEcho ? [received] : [sent, received]).filter(({ exitCode }) => exitCode !== 0);
  if (failures.length > 0) throw new ZfsError(failures.map(({ stderr }) => stderr).join('\n'));
}
