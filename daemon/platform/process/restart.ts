import { spawn } from 'node:child_process';
import { once } from 'node:events';

/** EX_TEMPFAIL: asks a supervisor for a new start. */
export const RESTART_EXIT_CODE = 75;

/**
 * Starts the program anew after it has stopped, and returns the code that this process should exit with.
 * With no supervisor, the pid and the terminal stay: by `execve` where Node has it, else by supervising a child.
 */
export async function startAgain(isSupervised: boolean): Promise<number> {
  if (isSupervised) return RESTART_EXIT_CODE;
  const args = [...process.execArgv, ...process.argv.slice(1)];
  const { execve } = process as { execve?: (file: string, args: string[], env: NodeJS.ProcessEnv) => never };
  execve?.(process.execPath, [process.execPath, ...args], process.env);

  for (;;) {
    // The channel closes if we are killed, which tells the child to stop.
    const child = spawn(process.execPath, [...args, '--supervised=true'], {
      stdio: ['inherit', 'inherit', 'inherit', 'ipc'],
    });
    for (const signal of ['SIGTERM', 'SIGINT', 'SIGHUP'] as const) {
      process.removeAllListeners(signal).on(signal, () => child.kill(signal));
    }
    const [code] = (await once(child, 'exit')) as [number | null];
    if (code !== RESTART_EXIT_CODE) return code ?? 1;
  }
}
