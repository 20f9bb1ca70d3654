import { constants } from 'node:os';
import { execa } from 'execa';
import { splitWords } from '../../../common/command-words.js';
import { asDescriptor } from './pipes.js';

const NOT_FOUND = 127;
export const CANNOT_RUN = 126;
const SIGNAL_BASE = 128;

export interface Exit {
  /** As a shell would report it. */
  readonly code: number;
  /** Why the program did not start. */
  readonly failure?: string;
}

/** Starts a command as the leader of a new process group, with both of its outputs on `output`. */
export function startCommand(
  command: string,
  env: Readonly<Record<string, string>>,
  output: number,
): { pid?: number; exit: Promise<Exit> } {
  const [program = '', ...args] = splitWords(command);
  const child = execa(program, args, {
    stdio: ['ignore', asDescriptor(output), asDescriptor(output)],
    env,
    extendEnv: false,
    cwd: '/',
    detached: true,
    cleanup: false,
    buffer: false,
    reject: false,
  });
  const exit = child.then(({ exitCode, signal, code, originalMessage }): Exit => {
    if (signal !== undefined) return { code: SIGNAL_BASE + constants.signals[signal] };
    if (exitCode !== undefined) return { code: exitCode };
    if (code === 'ENOENT') return { code: NOT_FOUND, failure: `${program}: command not found` };
    const reason = code === 'EACCES' ? 'permission denied' : originalMessage;
    return { code: CANNOT_RUN, failure: `${program}: ${reason}` };
  });
  return { pid: child.pid, exit };
}
