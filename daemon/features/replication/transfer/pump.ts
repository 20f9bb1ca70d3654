import { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { setTimeout as pause } from 'node:timers/promises';
import type { ZfsProcess } from '../../../platform/host/zfs/process.js';
import { ZfsError } from '../../../platform/host/zfs/host.js';

/** How much unused time a slow stretch may save up for a burst. */
const MAX_CREDIT_MS = 100;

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

/** `send | receive`, with no shell. Both exit codes count. */
export async function pump(sender: ZfsProcess, receiver: ZfsProcess, meter: Meter): Promise<void> {
  sender.input.end();
  const listening = Readable.from(receiver.output).toArray();
  // A broken pipe is only the echo of a failure that one of the two reports itself.
  await pipeline(meter.pass(sender.output), receiver.input).catch(() => receiver.input.destroy());
  const [sent, received] = await Promise.all([sender.ending(), receiver.ending(), listening]);
  const isEcho =
    received.exitCode !== 0 && /broken pipe|SIGPIPE|reset by peer|signal received/i.test(sent.stderr);
  const failures = (isEcho ? [received] : [sent, received]).filter(({ exitCode }) => exitCode !== 0);
  if (failures.length > 0) throw new ZfsError(failures.map(({ stderr }) => stderr).join('\n'));
}
