import { readFile } from 'node:fs/promises';
import { runProgram } from '../run.js';

/** The release of the userland, such as `14.1-RELEASE-p3` or `Debian GNU/Linux 12 (bookworm)`. Empty if unknown. */
export async function readSystemVersion(): Promise<string> {
  if (process.platform === 'freebsd') return firstLineOf('freebsd-version');
  const release = await readFile('/etc/os-release', 'utf8').catch(() => '');
  return /^PRETTY_NAME=(["']?)(.*)\1$/m.exec(release)?.[2] ?? '';
}

/** The name of FreeBSD's kernel configuration, such as `GENERIC`. Elsewhere, the name of the kernel. */
export function readKernelIdent(): Promise<string> {
  return firstLineOf('uname', process.platform === 'freebsd' ? '-i' : '-s');
}

async function firstLineOf(program: string, ...args: string[]): Promise<string> {
  return (await runProgram(program, args)).stdout.split('\n')[0] ?? '';
}
