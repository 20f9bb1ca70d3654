import { once } from 'node:events';
import { rm } from 'node:fs/promises';
import { createConnection, type Socket } from 'node:net';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { execa } from 'execa';
import { errorCode, errorMessage } from '../../../common/errors.js';
import { socketPath } from '../../../common/socket-path.js';
import { childEnvironment } from '../../../platform/host/programs.js';
import { RUNNER_VERSION } from '../protocol.js';
import { runnerSocket } from '../spool.js';

const RUNNER_SCRIPT = join(import.meta.dirname, '..', 'runner', 'main.js');
/** Starting a command forks the runner, which takes longer the more memory and threads it has. */
const SMALL_HEAP_FLAGS = ['--max-semi-space-size=1', '--v8-pool-size=1', '--no-opt'];
const SMALL_PROCESS_ENVIRONMENT = { MALLOC_ARENA_MAX: '1', UV_THREADPOOL_SIZE: '1' };
const POLL_MS = 10;

/** Connects to the runner of this spool, and starts one if there is none. */
export async function reachRunner(spool: string, idleMs: number): Promise<Socket> {
  const running = await connectToRunner(spool, RUNNER_VERSION);
  if (running !== undefined) return running;

  const runner = execa(process.execPath, [...SMALL_HEAP_FLAGS, RUNNER_SCRIPT, spool, String(idleMs)], {
    cwd: '/',
    env: { ...childEnvironment(), ...SMALL_PROCESS_ENVIRONMENT },
    extendEnv: false,
    stdio: 'ignore',
    detached: true,
    cleanup: false,
    reject: false,
  });
  runner.unref();
  let failure: string | undefined;
  void runner.then(
    (result) => (failure = result.originalMessage || `it ended with ${result.signal ?? result.exitCode}`),
    (error) => (failure = errorMessage(error)),
  );
  for (;;) {
    await sleep(POLL_MS);
    const socket = await connectToRunner(spool, RUNNER_VERSION, { clearStale: false });
    if (socket !== undefined) return socket;
    if (failure !== undefined) throw new Error(failure);
  }
}

/** Undefined if no runner of that version listens. */
export async function connectToRunner(
  spool: string,
  version: number,
  { clearStale } = { clearStale: true },
): Promise<Socket | undefined> {
  const path = socketPath(spool, runnerSocket(version));
  try {
    const socket = createConnection(path);
    await once(socket, 'connect');
    return socket;
  } catch (error) {
    const code = errorCode(error);
    if (code !== 'ENOENT' && code !== 'ECONNREFUSED') throw error;
    // Only a socket that refused is removed: one that was missing may by now be that of a runner just starting.
    if (code === 'ECONNREFUSED' && clearStale) await rm(path, { force: true });
    return undefined;
  }
}
