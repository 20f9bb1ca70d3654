import type { Socket } from 'node:net';
import type { JobOptions, Step } from './types.js';

/**
 * A runner outlives an upgrade, and ignores the fields of an order that it does not know. So each change to orders
 * needs a new version, which gives the runner a socket of its own.
 */
export const RUNNER_VERSION = 2;

/** How much of the end of a command's output is always kept, and sent with its events. */
export const TAIL_BYTES = 64 * 1024;

/** Has the runner start a job, or report on it if it ever started. Sending it again does no harm. */
export interface RunOrder {
  readonly type: 'run';
  readonly key: string;
  readonly commands: readonly string[];
  readonly environment: Readonly<Record<string, string>>;
  readonly options: JobOptions;
  readonly stdin?: string;
  /** Why the job must fail, unless it has started already. */
  readonly cannotStart?: string;
  readonly maxLogBytes: number;
  /** From TERM to KILL, at the timeout. */
  readonly graceMs: number;
  readonly useCgroup: boolean;
  /** Only then does a missing record prove that the job never started, since records are not synced to disk. */
  readonly sameBoot: boolean;
}

export type Order =
  | RunOrder
  | { readonly type: 'kill'; readonly key: string; readonly graceMs: number }
  /** The job's end is in the store. */
  | { readonly type: 'forget'; readonly key: string }
  | { readonly type: 'forgetAllBut'; readonly keys: readonly string[] };

export type Ending = 'exited' | 'killed' | 'timed_out' | 'interrupted';

/** All that the runner knows of a job. Each report replaces the one before, so a lost one does not matter. */
export interface Report {
  readonly key: string;
  readonly steps: readonly Step[];
  readonly logSize: number;
  readonly end?: { readonly how: Ending; readonly at: number };
  /** A fault of the runner's own, for the daemon's log. */
  readonly trouble?: string;
}

export function sendMessages(socket: Socket, messages: readonly (Order | Report)[]): void {
  if (messages.length > 0) socket.write(messages.map((message) => `${JSON.stringify(message)}\n`).join(''));
}

/** Messages are lines of JSON. A line that the peer's death cut short is dropped. */
export function receiveMessages<Message>(socket: Socket, receive: (message: Message) => void): void {
  let partial = '';
  socket.setEncoding('utf8');
  socket.on('data', (chunk: string) => {
    const lines = (partial + chunk).split('\n');
    partial = lines.pop() ?? '';
    for (const line of lines) receive(JSON.parse(line) as Message);
  });
  // 'close' follows, and is all that either side needs.
  socket.on('error', () => {});
}
