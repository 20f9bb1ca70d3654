import { closeSync, openSync, unlinkSync, writeSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import { splitWords } from '../../../common/command-words.js';
import { errorMessage } from '../../../common/errors.js';
import type { RunOrder } from '../protocol.js';
import { PIPES_FOLDER } from '../spool.js';
import { TAG_VARIABLE } from './end-processes.js';
import { CANNOT_RUN, type Exit, signalExit, spawnFailure } from './exit.js';
import { withJobOomScore } from './oom-score.js';
import { asDescriptor } from './pipes.js';

const LAUNCHER = ['--max-semi-space-size=1', '--v8-pool-size=1', join(import.meta.dirname, 'launcher.js')];

/** A file without a name, as for a shell's here-document. Unlike a socket, it can be opened as /dev/stdin. */
function openInput(key: string, text: string): number {
  const path = join(PIPES_FOLDER, key);
  const file = openSync(path, 'w+', 0o444);
  try {
    unlinkSync(path);
    const bytes = Buffer.from(text);
    for (let done = 0; done < bytes.length;) done += writeSync(file, bytes, done, bytes.length - done, done);
    return file;
  } catch (error) {
    closeSync(file);
    throw error;
  }
}

function describeProcess(
  command: string,
  { key, environment, options: { user, nice, cwd = '/' } }: RunOrder,
): { words: string[]; env: Record<string, string>; cwd: string } {
  const [words, env] = [splitWords(command), { ...environment, [TAG_VARIABLE]: key }];
  if (user === undefined && nice === undefined) return { words, env, cwd };
  return {
    words: [process.execPath, ...LAUNCHER, JSON.stringify({ user, nice, cwd }), ...words],
    env: Object.fromEntries(Object.entries(env).map(([name, value]) => [`JOB_ENV_${name}`, value])),
    cwd: '/',
  };
}

/** Starts a command as the leader of a new process group, with both of its outputs on `output`. It never throws. */
export function startCommand(
  command: string,
  order: RunOrder,
  output: number,
): { pid?: number; exit: Promise<Exit> } {
  let input: number | undefined;
  try {
    const { words, env, cwd } = describeProcess(command, order);
    const [program = '', ...args] = words;
    input = order.stdin ? openInput(order.key, order.stdin) : undefined;
    const child = withJobOomScore(() =>
      execa(program, args, {
        stdio: [
          input === undefined ? 'ignore' : asDescriptor(input),
          asDescriptor(output),
          asDescriptor(output),
        ],
        env,
        extendEnv: false,
        cwd,
        detached: true,
        cleanup: false,
        buffer: false,
        reject: false,
      }),
    );
    const exit = child.then(({ exitCode, signal, code, originalMessage: message }): Exit => {
      if (signal !== undefined) return signalExit(signal);
      if (exitCode !== undefined) return { code: exitCode };
      return spawnFailure(program, { cwd, path: env.PATH }, { code, message });
    }, cannotRun);
    return { pid: child.pid, exit };
  } catch (error) {
    return { exit: Promise.resolve(cannotRun(error)) };
  } finally {
    if (input !== undefined) closeSync(input);
  }
}

function cannotRun(error: unknown): Exit {
  return { code: CANNOT_RUN, failure: `The command could not start: ${errorMessage(error)}` };
}
