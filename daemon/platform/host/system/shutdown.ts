import { runProgram } from '../run.js';

export const SHUTDOWN = 'shutdown';

export type PowerAction = 'reboot' | 'halt';

/** Stops the services in order first, which FreeBSD's reboot(8) does not. A halt also switches the power off. */
export async function shutDown(action: PowerAction): Promise<void> {
  const powerOff = process.platform === 'freebsd' ? ['-p'] : ['-h', '-P'];
  await runProgram(SHUTDOWN, [...(action === 'reboot' ? ['-r'] : powerOff), 'now'], { detached: true });
}

/** In a jail, shutdown(8) exits with 0 and only then finds that it cannot signal init. */
export async function isJailed(): Promise<boolean> {
  if (process.platform !== 'freebsd') return false;
  return (await runProgram('sysctl', ['-n', 'security.jail.jailed'])).stdout.trim() === '1';
}
