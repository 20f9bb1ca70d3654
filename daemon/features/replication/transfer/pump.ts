import { type ChildProcessWithoutNullStreams, spawn } from 'node:child_process';
import { pipeline } from 'node:stream/promises';
import { setTimeout as pause } from 'node:timers/promises';
import { childEnvironment } from '../../../platform/host/programs.js';
import { ZfsError } from '../../../platform/host/zfs/host.js';

const MAX_STDERR_CHARACTERS = 4096;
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

/** `failure` resolves at the end: to what the program said, or to nothing after a success. */
function start([program = '', ...args]: readonly string[]): {
  child: ChildProcessWithoutNullStreams;
  failure: Promise<string | undefined>;
} {
  const child = spawn(program, args, { env: { ...childEnvironment(), LC_ALL: 'C' } });
  let stderr = '';
  child.stderr
    .setEncoding('utf8')
    .on('data', (text: string) => (stderr = (stderr + text).slice(-MAX_STDERR_CHARACTERS)));
  const failure = new Promise<string | undefined>((resolve) => {
    child.once('error', (error) => resolve(error.message));
    child.once('close', (code, signal) =>
      resolve(code === 0 ? undefined : stderr.trim() || `${program} ended with ${signal ?? code}`),
    );
  });
  return { child, failure };
}

/** `send | receive`, with no shell. Both exit codes count. */
export async function pump(send: readonly string[], receive: readonly string[], meter: Meter): Promise<void> {
  const [sender, receiver] = [start(send), start(receive)];
  sender.child.stdin.end();
  receiver.child.stdout.resume();
  // A broken pipe is only the echo of a failure that one of the two reports itself.
  await pipeline(sender.child.stdout, (chunks) => meter.pass(chunks), receiver.child.stdin).catch(() => {
    sender.child.stdout.destroy();
    receiver.child.stdin.destroy();
  });
  const [sendFailure, receiveFailure] = await Promise.all([sender.failure, receiver.failure]);
  const isEcho =
    receiveFailure !== undefined &&
    /broken pipe|SIGPIPE|reset by peer|signal received/i.test(sendFailure ?? '');
  const failures = [isEcho ? undefined : sendFailure, receiveFailure].filter(
    (failure) => failure !== undefined,
  );
  if (failures.length > 0) throw new ZfsError(failures.join('\n'));
}
