import type { ChildProcess } from 'node:child_process';
import { subscribe } from 'node:diagnostics_channel';
import type { Readable } from 'node:stream';
import { setTimeout as delay } from 'node:timers/promises';
import { execa } from 'execa';
import { hasFreeDescriptors } from './descriptors.js';
import { childEnvironment, findProgram } from './programs.js';

const DEFAULT_TIMEOUT_MS = 30_000;
const MAX_OUTPUT_BYTES = 64 * 1024 * 1024;
const MAX_STDERR_CHARACTERS = 4096;
/** Three pipes, the one by which a failed exec is reported, and some to spare. */
const DESCRIPTORS_TO_START = 10;
const DESCRIPTOR_WAIT = { tries: 30, intervalMs: 100 };
const SHORTAGE = /^E(MFILE|NFILE|AGAIN|NOMEM)$/;

// A child that cannot start emits an error a moment later. execa and other libraries trip over its missing pipes
// before they listen, and an error without a listener would end the process.
subscribe('child_process', (message) =>
  (message as { process: ChildProcess }).process.on('error', () => undefined),
);

export interface RunOptions {
  /** Written to standard input: the place for a secret. */
  readonly input?: string | Buffer;
  readonly timeoutMs?: number;
  readonly env?: Readonly<Record<string, string>>;
  readonly cwd?: string;
  /** An open file or folder, which the program gets as its descriptor 3. */
  readonly descriptor?: number;
  readonly uid?: number;
  readonly gid?: number;
  /** Runs it in a session of its own, with no terminal to prompt on. */
  readonly detached?: boolean;
  /** Return a non-zero exit code instead of throwing. */
  readonly allowFailure?: boolean;
}

export interface ProgramResult {
  readonly stdout: string;
  readonly stderr: string;
  readonly exitCode: number;
}

export class ProgramMissing extends Error {
  override readonly name = 'ProgramMissing';

  constructor(readonly program: string) {
    super(`${program} is not installed`);
  }
}

export class ProgramFailed extends Error {
  override readonly name = 'ProgramFailed';

  constructor(
    readonly program: string,
    readonly result: ProgramResult,
  ) {
    super(`${program} exited with ${result.exitCode}: ${result.stderr.trim() || 'no message'}`);
  }
}

export class ProgramTimedOut extends Error {
  override readonly name = 'ProgramTimedOut';

  /** `ended` resolves when the process is really gone, which one stuck in the kernel may never be. */
  constructor(
    readonly program: string,
    timeoutMs: number,
    readonly ended: Promise<void>,
  ) {
    super(`${program} did not answer within ${timeoutMs / 1000} s`);
  }
}

/** Gives a function for the whole text, to call once. Past the limit that is undefined, and the writer's pipe is closed. */
function collect(stream: Readable): () => string | undefined {
  const chunks: Buffer[] = [];
  let size = 0;
  stream.on('data', (chunk: Buffer) => {
    size += chunk.length;
    if (size <= MAX_OUTPUT_BYTES) chunks.push(chunk);
    else stream.destroy();
  });
  return () => (size <= MAX_OUTPUT_BYTES ? Buffer.concat(chunks.splice(0)).toString() : undefined);
}

/** Thrown even under `allowFailure`, so that no caller takes it for the program's answer. */
function cannotStart(program: string, why: string): ProgramFailed {
  return new ProgramFailed(program, { stdout: '', stderr: `it could not be started: ${why}`, exitCode: -1 });
}

/** Runs a host program with no shell, `LC_ALL=C`, a deadline and bounded output. */
export async function runProgram(
  program: string,
  args: readonly string[],
  options: RunOptions = {},
): Promise<ProgramResult> {
  const { input, timeoutMs = DEFAULT_TIMEOUT_MS, env, cwd = '/', uid, gid, detached = false } = options;
  const path = findProgram(program);
  if (path === undefined) throw new ProgramMissing(program);

  // A burst of connections may hold them all until the server has noticed.
  for (let tries = 1; !hasFreeDescriptors(DESCRIPTORS_TO_START); tries++) {
    if (tries === DESCRIPTOR_WAIT.tries) throw cannotStart(program, 'too many open files');
    await delay(DESCRIPTOR_WAIT.intervalMs);
  }

  // execa's types know only the descriptors up to 9, and it passes on any.
  const handedOn = options.descriptor === undefined ? [] : [options.descriptor as 3];
  const child = execa(path, args, {
    ...(input !== undefined && { input }),
    stdio: [input === undefined ? 'ignore' : 'pipe', 'pipe', 'pipe', ...handedOn],
    cwd,
    uid,
    gid,
    detached,
    env: { ...childEnvironment(), LC_ALL: 'C', ...env },
    extendEnv: false,
    // After a failure, execa would copy and escape all that it has buffered, at many times its size.
    buffer: false,
    reject: false,
  });
  const [readStdout, readStderr] = [collect(child.stdout), collect(child.stderr)];

  // Not execa's own timeout, which waits for an exit: zpool on a suspended pool ignores even SIGKILL.
  let timer: NodeJS.Timeout | undefined;
  const deadline = new Promise<never>((_resolve, reject) => {
    timer = setTimeout(() => {
      child.kill('SIGKILL');
      const ended = new Promise<void>((resolve) => {
        if (child.exitCode === null && child.signalCode === null) child.once('exit', () => resolve());
        else resolve();
      });
      reject(new ProgramTimedOut(program, timeoutMs, ended));
    }, timeoutMs);
  });
  const outcome = await Promise.race([child, deadline]).finally(() => clearTimeout(timer));

  if (SHORTAGE.test(outcome.code ?? '')) throw cannotStart(program, outcome.originalMessage ?? '');

  const [stdout, said] = [readStdout(), readStderr()];
  const isWhole = stdout !== undefined && said !== undefined;
  const endedByItself = isWhole && outcome.exitCode !== undefined;
  const cause = isWhole
    ? (outcome.originalMessage ?? `ended by ${outcome.signal}`)
    : `the output is over ${MAX_OUTPUT_BYTES / 2 ** 20} MiB`;
  const stderr = endedByItself ? said : cause;
  const result = {
    stdout: stdout ?? '',
    stderr: stderr.slice(-MAX_STDERR_CHARACTERS),
    exitCode: endedByItself ? (outcome.exitCode ?? -1) : -1,
  };
  if (result.exitCode !== 0 && !options.allowFailure) throw new ProgramFailed(program, result);
  return result;
}
