import { randomUUID } from 'node:crypto';
import { mkdir, readFile, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { runProgram } from '../../platform/host/run.js';

/** Where and when this daemon runs its jobs. */
export interface Identity {
  readonly machineId: number;
  /** The folder of the runner's records and the logs. */
  readonly spool: string;
  /** A job of another spool came from a backup, and may have run since that was made. */
  readonly spoolId: string;
  readonly bootId: string;
}

export async function readIdentity(machineId: number, spool: string): Promise<Identity> {
  await mkdir(spool, { recursive: true, mode: 0o700 });
  const [spoolId, bootId] = await Promise.all([readSpoolId(join(spool, 'id')), readBootId()]);
  return { machineId, spool, spoolId, bootId };
}

async function readSpoolId(path: string): Promise<string> {
  const stored = await readFile(path, { encoding: 'utf8', flag: 'a+' });
  if (stored !== '') return stored;
  const made = randomUUID();
  await writeFile(path, made, { flush: true });
  return made;
}

/** Seeing a reboot where there was none is the safe mistake: at worst a job is not started. */
async function readBootId(): Promise<string> {
  try {
    if (process.platform === 'linux')
      return (await readFile('/proc/sys/kernel/random/boot_id', 'utf8')).trim();
    return (await runProgram('sysctl', ['-n', 'kern.boottime'])).stdout.trim();
  } catch {
    return randomUUID();
  }
}
