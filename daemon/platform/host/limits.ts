import { readTextIfPresent } from '../../common/files.js';
import { runProgram } from './run.js';

/** This process's own limit, which Node has raised to the hard one. */
export async function readDescriptorLimit(): Promise<number> {
  const limits = process.platform === 'linux' ? readTextIfPresent('/proc/self/limits') : undefined;
  const text =
    /^Max open files +(\S+)/m.exec(limits ?? '')?.[1] ?? (await runProgram('sh', ['-c', 'ulimit -n'])).stdout;
  return Number(text) || Infinity;
}

/**
 * Short of memory, FreeBSD kills the largest process that is not protected, and has no way to prefer one. On
 * Linux, jobs raise their own score instead. Only root outside a jail may do this, so a failure is no error.
 */
export async function protectFromOomKiller(pid: number, { withChildren = false } = {}): Promise<void> {
  if (process.platform !== 'freebsd' || process.getuid?.() !== 0) return;
  await runProgram('protect', [...(withChildren ? ['-d', '-i'] : []), '-p', String(pid)]).catch(
    () => undefined,
  );
}
