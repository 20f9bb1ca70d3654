import { spawn } from 'node:child_process';
import type { Writable } from 'node:stream';
import { childEnvironment, findProgram } from '../programs.js';
import { ProgramMissing } from '../run.js';

/** Room for a complaint about each name of the longest command line. */
const MAX_STDERR_CHARACTERS = 512 * 1024;

/**
 * Through cat, for a real pipe: a socket that is closed unread gives ECONNRESET, on which zfs-fuse aborts before it
 * has cleaned up. Descriptor 4 carries the program's exit code past cat.
 */
const SHIELD = `trap '' HUP INT PIPE TERM; ulimit -c 0; exec 3>&1
  exit "$({ { "$0" "$@" 3>&- 4>&-; echo $? >&4; } | cat >&3 2>/dev/null; } 4>&1)"`;

export interface StartOptions {
  /** It ignores signals and ends when its output is closed, so that it can clean up. Only on this host. */
  readonly isShielded?: boolean;
}

export interface Ending {
  readonly exitCode: number;
  readonly stderr: string;
}

/** A program whose input and output are streamed. Its output must be read, or it never ends. */
export interface ZfsProcess {
  readonly input: Writable;
  /** Leaving the loop early closes the pipe. */
  readonly output: AsyncIterable<Buffer>;
  /** Resolves whatever the exit code. Rejects when the machine cannot be reached. */
  ending(): Promise<Ending>;
  kill(): void;
}

export function startProcess(
  program: string,
  args: readonly string[],
  { isShielded }: StartOptions = {},
): ZfsProcess {
  const path = findProgram(program);
  if (path === undefined) throw new ProgramMissing(program);
  const options = { cwd: '/', env: { ...childEnvironment(), LC_ALL: 'C' } };
  const child = isShielded
    ? spawn('/bin/sh', ['-c', SHIELD, path, ...args], options)
    : spawn(path, args, { ...options, argv0: program });
  let stderr = '';
  child.stderr
    .setEncoding('utf8')
    .on('data', (text: string) => (stderr = (stderr + text).slice(-MAX_STDERR_CHARACTERS)));
  // A closed pipe is only the echo of a failure that the program reports itself.
  child.stdin.on('error', () => {});
  // With no listener, Node throws away what a child has written once it exits.
  child.stdout.on('readable', () => {});
  const ending = new Promise<Ending>((resolve) => {
    child.once('error', (error) => resolve({ exitCode: -1, stderr: error.message }));
    child.once('close', (code, signal) => {
      const silence = code === 0 ? '' : `${program} ended with ${signal ?? code}`;
      resolve({ exitCode: code ?? -1, stderr: stderr.trim() || silence });
    });
  });
  return {
    input: child.stdin,
    output: child.stdout,
    ending: () => ending,
    kill() {
      child.kill('SIGKILL');
      child.stdout.destroy();
    },
  };
}
